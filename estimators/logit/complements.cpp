#include "estimators/logit/complements.hpp"

#include <algorithm>

#include "estimators/parameters.hpp"

namespace bundlesim {

std::vector<Quantity> interaction_quantities(const Layout& layout, const Options& options) {
  std::vector<Quantity> quantities;
  if (!options.flag("complements")) return quantities;
  for (const GoodSet pair : bundles_of_two(layout)) {
    quantities.push_back({"complementarity" + (layout.goods > 2 ? set_name(pair) : ""),
                          Quantity::Kind::kPValue,
                          "what having both goods adds to their own utilities"});
  }
  return quantities;
}

std::vector<Complementarity> interactions_of(const Sample& sample, const LinearUtilities& utilities,
                                             const LogitMaximum& maximum, double level) {
  std::vector<Complementarity> interactions;
  const int unit = utilities.normalised[0];
  if (maximum.outcome != LogitMaximum::Outcome::kFound || maximum.t_ratio(unit) <= 0) return {};
  for (const GoodSet pair : bundles_of_two(sample.layout)) {
    const GoodSet one = pair & (pair - 1);
    const ChoiceSets& occurs = utilities.occurring;
    if (!(occurs[0] && occurs[one] && occurs[pair ^ one] && occurs[pair])) continue;
    // The interaction and the unit, as two coefficients of their own.
    Eigen::MatrixXd forms = Eigen::MatrixXd::Zero(maximum.coefficients.size(), 2);
    forms.col(0).head(utilities.count()) = utilities.at_means.col(pair);
    if (unit >= 0) forms(unit, 1) = 1;
    const LogitMaximum two{.coefficients = crossed(forms, maximum.coefficients),
                           .covariance = crossed(forms, times(maximum.covariance, forms))};
    const Fit both = ratios_fit(sample, two, {{0, unit < 0 ? -1 : 1}, {0, -1}}, level);
    interactions.push_back({pair, both.estimates[0], reading_of(both.estimates[1])});
    interactions.back().estimate.p_value = both.estimates[1].p_value;
  }
  return interactions;
}

void add_interactions(const FitRequest& request, const Options& options,
                      const std::vector<Complementarity>& interactions, Fit& fit) {
  if (request.complements && options.flag("constants")) fit.complements = interactions;
  if (!options.flag("complements")) return;
  const auto before = std::ssize(fit.estimates);
  for (const GoodSet pair : bundles_of_two(request.sample.layout)) {
    const auto found = std::ranges::find(interactions, pair, &Complementarity::goods);
    fit.estimates.push_back(found == interactions.end() ? Estimate() : found->estimate);
  }
  if (fit.covariance.empty()) return;
  const auto after = std::ssize(fit.estimates);
  Eigen::MatrixXd wider = Eigen::MatrixXd::Constant(after, after, kMissing);
  wider.topLeftCorner(before, before) = Eigen::MatrixXd::Map(fit.covariance.data(), before, before);
  fit.covariance.assign(wider.data(), wider.data() + wider.size());
}

}  // namespace bundlesim
