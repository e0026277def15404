#include "estimators/logit/complements.hpp"

#include <bit>

#include "estimators/logit/bundle_logit.hpp"
#include "estimators/logit/ratios.hpp"

namespace bundlesim {

void add_logit_complements(Sample sample, FixedEffects effects, const Options& options, Fit& fit) {
  // With its regressors centred, a bundle's constant is its utility at the means.
  Eigen::VectorXd weights(sample.rows());
  for (int i = 0; i < sample.people(); ++i) {
    for (int row = sample.first_row[i]; row < sample.first_row[i + 1]; ++row) {
      weights[row] = sample.weight(i);
    }
  }
  for (std::size_t i = sample.layout.goods; i <= sample.x.size(); ++i) {
    for (auto column : (i < sample.x.size() ? sample.x[i] : sample.common).colwise()) {
      column.array() -= column.dot(weights) / weights.sum();
    }
  }
  const BundleLogit logit(sample, effects, options.flag("rho_b"));
  const int unit = logit.normalised(0);
  if (!logit.failure().empty() || logit.t_ratio(unit) <= 0) {
    fit.notes.emplace_back(
        "Whether the goods are complements is not known, since the fit with effects=goods fails.");
    return;
  }
  for (const GoodSet bundle : bundles_of(sample.layout.goods)) {
    if (std::popcount(bundle) > 2) continue;
    const int constant = logit.constant(bundle);
    const Fit both = ratios_fit(sample, logit.maximum(), {{constant, unit}, {constant, -1}},
                                options.number("level"));
    fit.complements.push_back({bundle, both.estimates[0], reading_of(both.estimates[1])});
  }
}

}  // namespace bundlesim
