#include "applied/complements.hpp"

#include <bit>

#include "applied/blocks.hpp"
#include "applied/traits.hpp"
#include "applied/user_units.hpp"

namespace bundlesim {

std::string Complementarity::reading() const {
  return estimate.lower > 0 ? "complements" : estimate.upper < 0 ? "substitutes" : "undecided";
}

void add_complements(Estimation& estimation, Sample sample, Fitter& fitter) {
  if (!is_logit(*estimation.method.estimator) || !estimation.method.options.flag("constants"))
    return;
  const Layout& layout = sample.layout;
  // A bundle's own fixed effect would absorb its constant.
  const Method method = estimation.method.with("effects", std::string("goods"));
  std::vector<UtilityConstant> constants = estimation.constants;
  if (layout.index_count() > layout.goods || method.options != estimation.method.options) {
    // With its regressors centred, a bundle's constant is its utility at their means.
    Eigen::VectorXd weights(sample.rows());
    for (int i = 0; i < sample.people(); ++i) {
      for (int row = sample.first_row[i]; row < sample.first_row[i + 1]; ++row) {
        weights[row] = sample.weight(i);
      }
    }
    for (int block = layout.goods; block < block_count(layout); ++block) {
      for (auto column : block_values(sample, block).colwise()) {
        column.array() -= column.dot(weights) / weights.sum();
      }
    }
    const Fit fit = fitter.fit(sample, method, "");
    if (!fit.ok()) {
      estimation.notes.push_back("Whether the goods are complements is not known: " + fit.failure +
                                 ".");
      return;
    }
    Estimation centred;
    centred.data = estimation.data;
    centred.standardised = false;
    constants = with_fit(centred, method, fit, unit_scales(layout)).constants;
  }
  for (const UtilityConstant& constant : constants) {
    if (std::popcount(constant.goods) != 2) continue;
    estimation.complements.push_back({constant.goods, constant.estimate});
  }
}

}  // namespace bundlesim
