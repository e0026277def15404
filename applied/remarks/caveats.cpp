#include "applied/remarks/caveats.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "applied/traits.hpp"

namespace bundlesim {
namespace {

std::string units_of_constants(const Layout& layout) {
  if (layout.width(0) == 0) return "on the scale of the logit's errors";
  return fmt::format("in units of {}", fmt::join(columns_of(layout, {"", 0, 0, false}), " and "));
}

std::string pairwise_caveat(const Layout& layout) {
  return fmt::format(
      "The estimator pairwise is bundlesim's addition, and is not in Ouyang and Yang's paper. It "
      "assumes that regressors enter utility only through the indices, that choices vary smoothly "
      "with those, and that the errors {}. Its bandwidths and the coverage of its intervals rest "
      "on simulations alone.",
      layout.panel() ? "have the same distribution in all of a person's periods"
                     : "are independent of the regressors");
}

}  // namespace

std::vector<std::string> coefficient_caveats(const Estimation& estimation) {
  const Method& method = estimation.method;
  const Layout& layout = estimation.data.layout;
  std::vector<std::string> caveats;
  if (layout.width(0) == 0) {
    caveats.emplace_back(
        "No regressor differs between the goods, so their coefficients are not normalised: they "
        "are log odds, whose sizes rest on the logit's errors.");
  }
  if (!estimation.constants.empty()) {
    caveats.push_back(fmt::format("Every constant is for regressors at zero, and is {}.",
                                  units_of_constants(layout)));
  }
  if (matches_covariates(*method.estimator) && estimation.has_intervals() &&
      method.text_of("interval") == "basic") {
    caveats.emplace_back(
        "These intervals are too often wrong: in our simulations the default 95% intervals of MRC "
        "and MS covered beta only 0.76–0.92 of the time. --recommended gives sounder ones.");
  }
  if (method.estimator->name() == "pairwise") caveats.push_back(pairwise_caveat(layout));
  return caveats;
}

std::vector<std::string> test_caveats(const Estimation& estimation) {
  if (estimation.tests.empty()) return {};
  const Layout& layout = estimation.data.layout;
  std::vector<std::string> columns;
  for (int i = layout.goods; i < layout.index_count(); ++i) {
    for (const Covariate& covariate : layout.indices[i].covariates) {
      columns.push_back(covariate.name);
    }
  }
  return {fmt::format(
      "The test sees only an interaction that moves with {}. Goods that are complements or "
      "substitutes by a constant amount go undetected, however strong that is; --estimator {} "
      "estimates such a constant.",
      fmt::join(columns, ", "), layout.panel() ? "clogit" : "logit")};
}

std::vector<std::string> complement_caveats(const Estimation& estimation) {
  if (estimation.complements.empty()) return {};
  const Layout& layout = estimation.data.layout;
  std::vector<std::string> caveats{
      fmt::format("The interaction is what having both goods adds to their own utilities{}{}, {}.",
                  layout.goods > 2 ? " when no other is chosen" : "",
                  layout.index_count() > layout.goods ? ", at the means of the regressors" : "",
                  units_of_constants(layout))};
  const auto blurred = [](const Complementarity& c) {
    return (c.reading == "undecided") != (c.estimate.lower <= 0 && c.estimate.upper >= 0);
  };
  if (std::ranges::any_of(estimation.complements, blurred)) {
    caveats.emplace_back(
        "The reading tests the sign alone, while the interval also carries the error in the "
        "units.");
  }
  caveats.emplace_back(
      pools_periods(*estimation.method.estimator)
          ? "A logit cannot tell complementarity from correlated tastes: goods look like "
            "complements if those who like one also like the other."
          : "It is from a fit with fixed effects for the goods alone (effects=goods), which absorb "
            "lasting tastes. A logit still cannot tell complementarity from correlated tastes that "
            "change between periods.");
  return caveats;
}

}  // namespace bundlesim
