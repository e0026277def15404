#include "estimators/logit/cross_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "estimators/pairwise/pairwise.hpp"

namespace bundlesim {
namespace {

/// So that the check stays a small part of a large fit. A panel's rows have far fewer partners.
constexpr int kMostCrossSectionRows = 5'000;
constexpr int kMostPanelRows = 50'000;

}  // namespace

void check_against_cross_effect(const FitRequest& request, const BundleLogit& logit, Fit& fit) {
  const Layout& layout = request.sample.layout;
  const auto decided = [](const Complementarity& c) { return c.reading != "undecided"; };
  if (std::ranges::none_of(fit.complements, decided)) return;
  const auto judge = make_pairwise();
  Options options(judge->options());
  options.set("cross_effect", true);
  if (!judge->refusal(layout, options).empty() || layout.indices[0].covariates[0].discrete) return;
  const Sample part =
      thinned(request.sample, layout.panel() ? kMostPanelRows : kMostCrossSectionRows);
  const Fit other = judge
                        ->fit({.sample = part,
                               .grid = {&options, 1},
                               .stream = request.stream,
                               .complements = true})
                        .at(0);
  for (const Complementarity& own : fit.complements) {
    const auto cross = std::ranges::find(other.complements, own.goods, &Complementarity::goods);
    if (!decided(own) || cross == other.complements.end() || cross->reading == own.reading)
      continue;
    const Estimate& found = cross->estimate;
    const double implied = logit.cross_effect(request.sample, own.goods);
    if (!(implied < found.lower || implied > found.upper)) continue;
    fit.warnings.push_back(fmt::format(
        "the verdict that {} are {} may come from correlated tastes alone: it implies a cross "
        "effect of {:.2f}, but the estimator {}, which such tastes do not mislead, finds {:.2f} "
        "({:.2f} to {:.2f}), which reads as {}",
        good_label(layout, own.goods), own.reading, implied, judge->name(), found.value,
        found.lower, found.upper, cross->reading));
  }
}

}  // namespace bundlesim
