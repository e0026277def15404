#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>

#include "estimators/matching/faults.hpp"
#include "estimators/numeric/scale.hpp"
#include "numerics/least_squares.hpp"

namespace bundlesim {
namespace {

/// A covariate is determined by others that leave less than this share of its spread.
constexpr double kLeastOwnSpread = 0.03;
/// With fewer degrees of freedom, chance can make one column look like a function of others.
constexpr int kLeastFreedom = 20;

/// What pairs see of the columns: deviations from the mean, in a panel from each person's own.
Eigen::MatrixXd within_pairs(const Sample& sample, Eigen::MatrixXd values) {
  const std::vector<int> groups = sample.layout.panel() ? sample.first_row : std::vector<int>();
  for (int c = 0; c < values.cols(); ++c) values.col(c) = deviations(column_of(values, c), groups);
  return values;
}

/// Whether `a` is a monotone function of `b`.
bool is_monotone_in(std::span<const double> a, std::span<const double> b) {
  const auto monotone = [&](const auto& row) {
    int rises = 0;
    int falls = 0;
    for (std::size_t i = 1; i < a.size() && (rises == 0 || falls == 0); ++i) {
      const double change = a[row(i)] - a[row(i - 1)];
      const double cause = b[row(i)] - b[row(i - 1)];
      if (change == 0) continue;
      if (cause == 0) return false;
      ++((change > 0) == (cause > 0) ? rises : falls);
    }
    return rises == 0 || falls == 0;
  };
  // The rows as they come rule out nearly every column, without a sort.
  if (!monotone(std::identity())) return false;
  std::vector<int> rows(a.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::sort(rows, {}, [&](int row) { return b[row]; });
  return monotone([&](std::size_t i) { return rows[i]; });
}

/// How one term sees one of its index's covariates.
struct Role {
  bool varies = false;
  /// The matched variables that determine it, or "".
  std::string held_by{};
  /// Whether one of them is a covariate of another good.
  bool by_good = false;

  bool free() const { return varies && held_by.empty(); }
};

std::vector<Role> roles_in(const Sample& sample, const Term& term, const Coefficients& earlier) {
  const Layout& layout = sample.layout;
  const std::vector<Matched> variables = term.matched();
  const auto matched = static_cast<int>(variables.size());
  const Eigen::MatrixXd& own = sample.x[term.index];
  Eigen::MatrixXd values(sample.rows(), matched + own.cols());
  values.leftCols(matched) = values_of(sample, variables, earlier);
  values.rightCols(own.cols()) = own;
  const Eigen::MatrixXd seen = within_pairs(sample, values);
  const bool judged =
      sample.rows() - (layout.panel() ? sample.people() : 1) >= values.cols() + kLeastFreedom;

  std::vector<Role> roles(own.cols());
  // With the index's earlier covariates, since matching may hold a sum of them fixed.
  ColumnSpan span(seen.leftCols(matched));
  for (int k = 0; k < own.cols(); ++k) {
    if (k > 0) span.add(seen.col(matched + k - 1));
    const Eigen::VectorXd column = seen.col(matched + k);
    roles[k].varies = !column.isZero(0);
    if (!roles[k].varies || !judged) continue;
    std::vector<int> holders;
    for (int m = 0; m < matched && holders.empty(); ++m) {
      // A threshold in a continuous variable is still crossed by close pairs.
      const bool step = layout.indices[term.index].covariates[k].discrete &&
                        !covariate_of(layout, variables[m]).discrete;
      if (!step && is_monotone_in(column_of(own, k), column_of(values, m))) holders = {m};
    }
    if (holders.empty()) {
      const LeastSquares fit = span.regress(column);
      // An outlier that two columns share explains nearly all of the squares, and nothing else.
      if (fit.unexplained > kLeastOwnSpread * kLeastOwnSpread ||
          scale_of(fit.residuals, Scale::kRobust) >
              kLeastOwnSpread * scale_of(column, Scale::kRobust)) {
        continue;
      }
      holders = fit.contributing();
      std::erase_if(holders, [&](int m) { return m >= matched; });
    }
    roles[k].held_by = labels_of(layout, variables, holders);
    roles[k].by_good = holders.size() == 1 && term.index < layout.goods &&
                       variables[holders[0]].index != Matched::kCommon &&
                       variables[holders[0]].index < layout.goods;
  }
  return roles;
}

std::string overlap_text(const std::string& label, const Role& role) {
  const std::string cause =
      role.held_by != label
          ? fmt::format("{} is determined by {}, which must be matched,", label, role.held_by)
      : role.by_good ? label + " serves more than one good,"
                     : label + " serves more than one index,";
  return fmt::format("{} so matching holds it fixed and cannot tell its coefficient; {}", cause,
                     role.by_good
                         ? "make it a common regressor (--common); lad and pairwise estimate those"
                         : "keep it in one place; or use lad or pairwise");
}

}  // namespace

std::string overlap_fault(const Sample& sample, const StepPlan& plan, const Coefficients& earlier) {
  std::vector<std::vector<Role>> terms;
  terms.reserve(plan.size());
  for (const Term& term : plan) terms.push_back(roles_in(sample, term, earlier));
  // The goods share their coefficients, so one good in which a covariate and another are free
  // tells their ratio.
  const auto width = static_cast<int>(terms.front().size());
  for (int k = 0; k < width; ++k) {
    const auto tells = [&](const std::vector<Role>& roles) {
      return roles[k].free() && std::ranges::count_if(roles, &Role::free) >= std::min(width, 2);
    };
    if (std::ranges::any_of(terms, tells)) continue;
    for (std::size_t t = 0; t < plan.size(); ++t) {
      if (terms[t][k].held_by.empty()) continue;
      return overlap_text(label_of(sample.layout, {plan[t].index, k}), terms[t][k]);
    }
  }
  return "";
}

}  // namespace bundlesim
