#include "applied/remarks/complements.hpp"

#include <bit>

#include "applied/fitting/blocks.hpp"
#include "applied/traits.hpp"
#include "estimators/logit/bundle_logit.hpp"
#include "estimators/logit/ratios.hpp"

namespace bundlesim {
namespace {

/// A bundle's constant is then its utility at the means.
void centre_bundle_regressors(Sample& sample) {
  Eigen::VectorXd weights(sample.rows());
  for (int i = 0; i < sample.people(); ++i) {
    for (int row = sample.first_row[i]; row < sample.first_row[i + 1]; ++row) {
      weights[row] = sample.weight(i);
    }
  }
  for (int block = sample.layout.goods; block < block_count(sample.layout); ++block) {
    for (auto column : block_values(sample, block).colwise()) {
      column.array() -= column.dot(weights) / weights.sum();
    }
  }
}

}  // namespace

void add_complements(Estimation& estimation, Sample sample) {
  const Method& method = estimation.method;
  centre_bundle_regressors(sample);
  // A bundle's own fixed effect would absorb its constant.
  const BundleLogit logit(
      sample, pools_periods(*method.estimator) ? FixedEffects::kNone : FixedEffects::kGoods,
      method.options.flag("rho_b"));
  const int unit = logit.normalised(0);
  if (!logit.failure().empty() || logit.t_ratio(unit) <= 0) {
    estimation.notes.emplace_back(
        "Whether the goods are complements is not known, since the fit with effects=goods fails.");
    return;
  }
  for (const GoodSet bundle : bundles_of(sample.layout.goods)) {
    if (std::popcount(bundle) > 2) continue;
    const int constant = logit.constant(bundle);
    const Fit fit = ratios_fit(sample, logit.maximum(), {{constant, unit}, {constant, -1}},
                               method.options.number("level"));
    const Estimate& unscaled = fit.estimates[1];
    estimation.complements.push_back({bundle, fit.estimates[0],
                                      unscaled.lower > 0   ? "complements"
                                      : unscaled.upper < 0 ? "substitutes"
                                                           : "undecided"});
  }
}

}  // namespace bundlesim
