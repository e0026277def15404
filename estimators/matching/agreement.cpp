#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "estimators/matching/faults.hpp"
#include "numerics/least_squares.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {
namespace {

/// Of the changes of a normal variable 13% agree, and in exact matching most often more.
constexpr double kLeastAgreeingShare = 0.02;
/// So many agreeing pairs are enough, whatever their share, if the kernel keeps to them.
constexpr int kEnoughAgreeing = 100;
/// From so many changes on, chance cannot explain a share below the least.
constexpr int kManyChanges = 150;
/// Nor that they all have one sign.
constexpr int kManyOfOneSign = 20;

/// The changes in each column from each of a person's periods to the next.
Eigen::MatrixXd period_changes(const Sample& sample, const Eigen::MatrixXd& values) {
  Eigen::MatrixXd changes(sample.rows() - sample.people(), values.cols());
  for (int person = 0; person < sample.people(); ++person) {
    for (int row = sample.first_row[person] + 1; row < sample.first_row[person + 1]; ++row) {
      changes.row(row - person - 1) = values.row(row) - values.row(row - 1);
    }
  }
  return changes;
}

/// Two periods agree in a variable if they differ by at most a quarter of its usual change or,
/// for an exact match, not at all. With a bandwidth of 0, only those have weight.
bool periods_seldom_agree(const Sample& sample, const Eigen::VectorXd& values, bool exact,
                          double bandwidth) {
  const Eigen::ArrayXd changes = period_changes(sample, values);
  const auto count = static_cast<double>(changes.size());
  if (count == 0 || 2 * (changes == 0).count() > changes.size()) return false;
  const Eigen::ArrayXd sizes = changes.abs();
  // Most variables pass against a lower bound on the median, which needs no sort.
  const double bound = exact ? 0 : sizes.mean() / 2;
  if (2 * (sizes >= bound).count() > sizes.size() &&
      static_cast<double>((sizes <= bound / 4).count()) >= kLeastAgreeingShare * count) {
    return false;
  }
  const double near = exact ? 0 : median_of({sizes.begin(), sizes.end()}) / 4;
  int agreeing = 0;
  for_each_period_pair(sample, [&](int /*person*/, int s, int t) {
    agreeing += std::abs(values[t] - values[s]) <= near ? 1 : 0;
  });
  if (agreeing >= kLeastAgreeingShare * count) return false;
  if (agreeing < kEnoughAgreeing) {
    const bool one_sign = (changes > 0).all() || (changes < 0).all();
    return count >= kManyChanges || (one_sign && count >= kManyOfOneSign) ||
           (changes - changes[0]).abs().maxCoeff() <= 1e-9 * sizes[0];
  }
  if (bandwidth == 0) return false;
  double balance = 0;
  for_each_period_pair(sample, [&](int /*person*/, int s, int t) {
    const double gap = std::abs(values[t] - values[s]);
    balance += (gap <= near ? 1 : -1) * std::exp(-std::pow(gap / bandwidth, 2) / 2);
  });
  return balance < 0;
}

bool people_seldom_agree(const Eigen::VectorXd& values) {
  const auto count = static_cast<double>(values.size());
  const double enough = std::min<double>(kLeastAgreeingShare * count, kEnoughAgreeing);
  std::unordered_set<double> seen;
  int repeats = 0;
  for (const double value : values) {
    if (!seen.insert(value).second && ++repeats >= enough) return false;
  }
  return count >= kManyOfOneSign;
}

constexpr const char* kTrendAdvice =
    "use lad or pairwise, or leave it out if it has no effect on the choices";

std::string variable_fault(const Sample& sample, const Matched& variable, bool exact,
                           double bandwidth) {
  const Layout& layout = sample.layout;
  if (!layout.panel() && !exact) return "";
  const Eigen::VectorXd values = values_of(sample, variable, {});
  const std::string label = label_of(layout, variable);
  if (!layout.panel()) {
    if (!people_seldom_agree(values)) return "";
    return fmt::format(
        "almost no two people agree in {}, which is matched exactly; declare it "
        "continuous, or group its values",
        label);
  }
  if (!periods_seldom_agree(sample, values, exact, bandwidth)) return "";
  if (exact && !periods_seldom_agree(sample, values, false, 0)) {
    return fmt::format(
        "almost no two periods of a person agree in {}, which is matched exactly; "
        "declare it continuous, or group its values",
        label);
  }
  return fmt::format(
      "{} changes between periods for everyone or nearly so, as age or a trend does, "
      "so no two periods can be matched on it; {}",
      label, kTrendAdvice);
}

/// Variables may each agree often and yet never together, as the dummies of the periods do.
std::string combination_fault(const Sample& sample, const Term& term) {
  const std::vector<Matched> variables = term.matched();
  if (sample.rows() - sample.people() <
      std::max<int>(kManyChanges, 10 * static_cast<int>(variables.size()))) {
    return "";
  }
  const Eigen::MatrixXd values = values_of(sample, variables, {});
  const Eigen::MatrixXd changes = period_changes(sample, values);
  const LeastSquares trend = ColumnSpan(changes).regress(Eigen::VectorXd::Ones(changes.rows()));
  // Only a combination that rises more steadily than any but a trend can fail.
  if (trend.unexplained > 0.5) return "";
  if (!periods_seldom_agree(sample, values * trend.coefficients, false, 0)) return "";
  return fmt::format("together {} make a trend, so no two periods agree in all of them; {}",
                     labels_of(sample.layout, variables, trend.contributing()), kTrendAdvice);
}

}  // namespace

std::string agreement_fault(const Sample& sample, const StepPlan& plan,
                            const std::vector<std::vector<double>>& bandwidths) {
  for (std::size_t t = 0; t < plan.size(); ++t) {
    const Term& term = plan[t];
    const std::vector<Matched> variables = term.matched();
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const bool exact = k >= term.smooth.size();
      std::string fault = variable_fault(sample, variables[k], exact, exact ? 0 : bandwidths[t][k]);
      if (!fault.empty()) return fault;
    }
  }
  for (const Term& term : plan) {
    if (std::string fault = combination_fault(sample, term); !fault.empty()) return fault;
  }
  return "";
}

}  // namespace bundlesim
