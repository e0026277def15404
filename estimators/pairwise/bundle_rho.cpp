#include "estimators/pairwise/bundle_rho.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "estimators/pairwise/sandwich.hpp"
#include "numerics/linear.hpp"
#include "numerics/student.hpp"

namespace bundlesim::pairwise {
namespace {

/// The own windows, as a share of the fit's. Narrow ones leave little bias, with no correction.
constexpr double kNarrowing = 0.7;

bool has_another(GoodSet choice, int good) { return (choice & ~(1U << good)) != 0; }

double share_with_another(const Rows& rows, int good) {
  double sum = 0;
  for (int row = 0; row < rows.nobody(); ++row) {
    if (has_another(rows.choice[row], good)) sum += rows.weight[row];
  }
  return sum / rows.weight.sum();
}

/// The goods' comparisons, among the rows that have another good, or that have none.
Pairs group_of(const Pairs& pairs, bool with_another) {
  std::vector<Comparison> comparisons = pairs.comparisons;
  std::erase_if(comparisons, [&](const Comparison& c) { return c.index >= pairs.layout.goods; });
  for (Comparison& comparison : comparisons) {
    const auto outside = [&](int row) {
      return has_another(pairs.rows->choice[row], comparison.index) != with_another;
    };
    std::erase_if(comparison.choosers, outside);
    std::erase_if(comparison.others, outside);
  }
  return pairs.with(std::move(comparisons));
}

/// For each common regressor, how far one group's pairs would move the sum of the goods' ρ.
Linearised shifts_in(const Equations& whole, Eigen::VectorXd point, bool with_another) {
  const Pairs group = group_of(whole.pairs, with_another);
  const auto goods = std::ssize(group.comparisons);
  Equations equations{group, whole.gains.head(goods), whole.windows.leftCols(goods),
                      whole.scales.leftCols(goods)};
  for (int k = 0; k < goods; ++k) equations.windows(group.comparisons[k].index, k) *= kNarrowing;
  equations.deal();
  point.conservativeResize(equations.unknowns());

  // Tastes that are correlated give each group slopes of its own.
  Evaluation here = equations.at(point);
  const auto slopes = goods * group.indices();
  point.tail(slopes) += solve(here.metric.bottomRightCorner(slopes, slopes),
                              here.score.tail(slopes), kSingularInFloats)
                            .x;
  here = equations.at(point);

  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(point.size(), group.layout.common_count());
  for (int p = 0; p < group.coefficients(); ++p) {
    if (group.parameters[p].common) sums(p, group.parameters[p].column) = 1;
  }
  // The metric is singular in the bundles' coefficients, which the solution therefore leaves out.
  const Eigen::MatrixXd rows = solve(here.metric, sums, kSingularInFloats).x;
  Linearised shifts{crossed(rows, here.score), equations.cluster_scores(point, rows)};
  for (auto column : shifts.influence.colwise()) column.array() -= column.mean();
  return shifts;
}

}  // namespace

bool estimates_bundle_rho(const Pairs& pairs) {
  return std::ranges::any_of(pairs.parameters, [&](const Parameter& parameter) {
    return parameter.common && parameter.index >= pairs.layout.goods;
  });
}

bool fixes_bundle_rho(const Pairs& pairs) {
  const auto free = std::ranges::count_if(pairs.parameters, &Parameter::common);
  return free < std::ptrdiff_t{pairs.layout.choices() - 1} * pairs.layout.common_count();
}

BundleRhoTest test_bundle_rho(const Equations& equations, const Eigen::VectorXd& point) {
  const Linearised with = shifts_in(equations, point, true);
  const Linearised without = shifts_in(equations, point, false);
  const Pairs& pairs = equations.pairs;
  BundleRhoTest test{.biases = Eigen::VectorXd::Zero(pairs.coefficients())};
  for (int c = 0; c < with.value.size(); ++c) {
    if (with.influence.col(c).isZero(0) || without.influence.col(c).isZero(0)) continue;
    const Eigen::VectorXd influence = with.influence.col(c) - without.influence.col(c);
    const double t = (with.value[c] - without.value[c]) / std::sqrt(sandwich(influence)(0, 0));
    if (!std::isfinite(t)) continue;
    const double p = student_p_value(t, degrees_of_freedom(influence)) * with.value.size();
    if (test.column < 0 || p < test.p_value) {
      test.column = c;
      test.p_value = std::min(p, 1.0);
    }
    for (int q = 0; q < pairs.coefficients(); ++q) {
      const Parameter& parameter = pairs.parameters[q];
      if (!parameter.common || parameter.column != c || parameter.index >= pairs.layout.goods)
        continue;
      test.biases[q] = share_with_another(*pairs.rows, parameter.index) *
                       (with.value[c] - without.value[c]) / pairs.layout.goods;
    }
  }
  return test;
}

}  // namespace bundlesim::pairwise
