#include "estimators/pairwise/cross_effect.hpp"

#include <bit>
#include <cmath>

#include "estimators/parameters.hpp"

namespace bundlesim::pairwise {

std::vector<Quantity> cross_effect_quantities(const Layout& layout) {
  std::vector<Quantity> quantities;
  for (const GoodSet goods : bundles_of_two(layout)) {
    quantities.push_back({"cross_effect" + (layout.goods > 2 ? set_name(goods) : ""),
                          Quantity::Kind::kPValue,
                          "the other good's effect on demand, as a share of its own"});
  }
  return quantities;
}

Eigen::MatrixXd cross_effect_functions(const Equations& equations) {
  const Pairs& pairs = equations.pairs;
  const std::vector<GoodSet> bundles = bundles_of_two(pairs.layout);
  const auto count = std::ssize(bundles);
  Eigen::MatrixXd functions = Eigen::MatrixXd::Zero(equations.unknowns(), 2 * count);
  for (int k = 0; k < std::ssize(pairs.comparisons); ++k) {
    const int own = pairs.comparisons[k].index;
    for (int b = 0; b < count && own < pairs.layout.goods; ++b) {
      if (!contains(bundles[b], 1U << own)) continue;
      functions(equations.first_slope(k) + std::countr_zero(bundles[b] ^ (1U << own)), b) = 1;
      functions(equations.first_slope(k) + own, count + b) = 1;
    }
  }
  return functions;
}

std::vector<Complementarity> cross_effects(const Pairs& pairs, const Linearised& estimate,
                                           double level) {
  const std::vector<GoodSet> bundles = bundles_of_two(pairs.layout);
  const auto count = std::ssize(bundles);
  std::vector<Complementarity> effects;
  for (int b = 0; b < count; ++b) {
    const auto below = estimate.value.size() - count + b;
    const auto above = below - count;
    // A denominator that noise made negative must not turn the verdict round.
    const double scale = estimate.value[below];
    const double ratio = estimate.value[above] / std::abs(scale);
    const Estimate effect = estimate_of(ratio,
                                        estimate.influence.col(above) / std::abs(scale) -
                                            estimate.influence.col(below) * (ratio / scale),
                                        level);
    effects.push_back({bundles[b], effect, reading_of(effect)});
  }
  return effects;
}

}  // namespace bundlesim::pairwise
