#include "estimators/pairwise/overlap.hpp"

#include <cmath>
#include <numbers>
#include <vector>

#include "estimators/pairwise/batch.hpp"
#include "numerics/linear.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim::pairwise {
namespace {

/// As a share of the pairs that differ in the covariate.
constexpr double kLeastOffset = 0.0005;

/// In a cross-section, pairs that are spread evenly over all of them, as the points of a lattice.
std::vector<Difference> some_pairs(const Pairs& pairs, const Comparison& comparison,
                                   const Deal& deal, int number) {
  constexpr int kLattice = 4096;
  if (pairs.layout.panel()) return batch_of(pairs, comparison, deal, number).others;
  const auto at = [](const std::vector<int>& side, double place) {
    return side[static_cast<std::size_t>((place - std::floor(place)) *
                                         static_cast<double>(side.size()))];
  };
  std::vector<Difference> some;
  for (int i = number * kLattice; i < (number + 1) * kLattice; ++i) {
    const int a = at(comparison.choosers, i * std::numbers::sqrt2);
    const int b = at(comparison.others, i * std::numbers::phi);
    some.push_back({a, b, pairs.rows->weight[a] * pairs.rows->weight[b]});
  }
  return some;
}

}  // namespace

Eigen::VectorXd offset_shares(const Pairs& pairs, const Eigen::VectorXd& theta,
                              const Eigen::VectorXd& far) {
  Eigen::VectorXd differing = Eigen::VectorXd::Zero(pairs.coefficients());
  Eigen::VectorXd offset = differing;
  for (const Comparison& comparison : pairs.comparisons) {
    const Deal deal = light_deal(pairs, comparison);
    for (int b = 0; b < deal.batches; ++b) {
      const std::vector<Difference> some = some_pairs(pairs, comparison, deal, b);
      const Eigen::MatrixXd values = values_of(pairs, some);
      const Eigen::VectorXd index = times(values, pairs.loadings(theta).col(comparison.index));
      for (int t = comparison.first_term; t < comparison.first_term + comparison.terms; ++t) {
        const int p = pairs.terms[t].parameter;
        for (int i = 0; i < values.rows(); ++i) {
          const double step = values(i, pairs.indices() + t);
          if (step == 0) continue;
          differing[p] += some[i].weight;
          if ((index[i] + (far[p] - theta[p]) * step) * far[p] * step <= 0)
            offset[p] += some[i].weight;
        }
      }
    }
  }
  return (differing.array() > 0).select(offset.cwiseQuotient(differing), 1);
}

std::vector<int> unmatched_coefficients(const Pairs& pairs, const Eigen::VectorXd& theta,
                                        const Eigen::VectorXd& far) {
  const Eigen::VectorXd shares = offset_shares(pairs, theta, far);
  std::vector<int> unmatched;
  for (int p = 0; p < pairs.coefficients(); ++p) {
    if (shares[p] < kLeastOffset) unmatched.push_back(p);
  }
  return unmatched;
}

bool comes_in_clumps(const Pairs& pairs, const Comparison& comparison) {
  // A normal covariate has four tenths of its differences between these shares of a large one.
  constexpr double kLarge = 0.97;
  constexpr double kFrom = 0.15;
  constexpr double kTo = 0.45;
  constexpr double kFewBetween = 0.1;
  const std::vector<Difference> some =
      some_pairs(pairs, comparison, {1, light_deal(pairs, comparison).partners}, 0);
  const auto values = pairs.rows->values.row(comparison.index);
  Eigen::ArrayXd sizes(some.size());
  Eigen::ArrayXd weights(some.size());
  for (int i = 0; i < sizes.size(); ++i) {
    sizes[i] = std::abs(values[some[i].row] - values[some[i].less]);
    weights[i] = sizes[i] > 0 ? some[i].weight : 0;
  }
  const double large = weighted_quantile(sizes, weights, kLarge);
  return (sizes > kFrom * large && sizes < kTo * large).select(weights, 0).sum() <
         kFewBetween * weights.sum();
}

}  // namespace bundlesim::pairwise
