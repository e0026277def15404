#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "estimators/matching/faults.hpp"
#include "model/scarcity.hpp"
#include "numerics/least_squares.hpp"

namespace bundlesim {
namespace {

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
    "leave it out if it has no effect on the choices; or use lad or pairwise";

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
