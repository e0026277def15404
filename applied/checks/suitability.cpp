#include "applied/checks/suitability.hpp"

#include <fmt/format.h>

#include "applied/checks/identification.hpp"
#include "applied/checks/variation.hpp"
#include "applied/fitting/blocks.hpp"

namespace bundlesim {
namespace {

/// A covariate of this index that the matched ones determine, with what to do about it. Or "".
std::string held_by_matching(const Method& method, const Traits::Matching& matching,
                             const Sample& sample, int index) {
  const Layout& layout = sample.layout;
  const bool good = index < layout.goods;
  const auto changes = [&](int block, int k) {
    return variation_of(sample, block_values(sample, block).col(k),
                        layout.panel() ? Comparing::kOwnPeriods : Comparing::kEveryone);
  };
  const bool common = good ? matching.common_for_goods : matching.common_for_bundles;
  ColumnSpan matched;
  ColumnSpan other_goods;
  for (int block = 0; block < (common ? block_count(layout) : layout.index_count()); ++block) {
    for (int k = 0; block != index && k < block_values(sample, block).cols(); ++k) {
      matched.add(changes(block, k));
      if (block < layout.goods) other_goods.add(changes(block, k));
    }
  }
  for (int k = 0; k < layout.width(index); ++k) {
    const bool shared = !other_goods.add(changes(index, k)) && good;
    if (matched.add(changes(index, k))) continue;
    return fmt::format(
        "{} cannot estimate the effect of {}, which {}: it compares rows that agree in all {}, and "
        "that holds this one fixed too. {}",
        method.estimator->name(), layout.indices[index].covariates[k].name,
        shared ? "serves more than one good" : "the regressors of other indices determine",
        good ? "but one good's covariates" : "but the bundle's covariates",
        shared ? "Give a regressor of the person with --common" : "Leave it out of one of them");
  }
  return "";
}

}  // namespace

std::string layout_obstacle(const Method& method, const Layout& layout) {
  const Estimator& estimator = *method.estimator;
  if (layout.width(0) == 0 && !method.traits(layout).parametric) {
    return estimator.name() +
           " needs a continuous regressor that differs between the goods, such as a price: it "
           "assumes no distribution for the errors, so only such a regressor can set the scale of "
           "utility and move one good's utility without the others'";
  }
  std::string reason = estimator.refusal(layout, method.options);
  if (reason.empty() && estimator.quantities(layout, method.options).empty()) {
    return "it has nothing to estimate";
  }
  return reason;
}

std::string sampling_obstacle(const Estimator& estimator, const Sample& sample) {
  if (!sample.weights.empty() && !estimator.takes_weights()) {
    return estimator.name() + " cannot use sampling weights; leave out --weight to fit it without";
  }
  if (!sample.clusters.empty() && !estimator.takes_clusters()) {
    return estimator.name() + " cannot allow for clusters; leave out --cluster to fit it without";
  }
  return "";
}

std::string variation_obstacle(const Method& method, const Dataset& data) {
  const Layout& layout = data.sample.layout;
  const Traits traits = method.traits(layout);
  if (layout.panel() && !traits.pools_periods) {
    const std::string fault = fault_within_people(data);
    if (!fault.empty()) return method.estimator->name() + " compares a person's periods: " + fault;
  }
  for (int i = 0; traits.matching && i < layout.index_count(); ++i) {
    if (layout.width(i) < 2) continue;
    std::string held = held_by_matching(method, *traits.matching, data.sample, i);
    if (!held.empty()) return held;
  }
  return "";
}

std::string obstacle_to(const Method& method, const Dataset& data) {
  std::string reason = layout_obstacle(method, data.sample.layout);
  if (reason.empty()) reason = sampling_obstacle(*method.estimator, data.sample);
  return reason.empty() ? variation_obstacle(method, data) : reason;
}

}  // namespace bundlesim
