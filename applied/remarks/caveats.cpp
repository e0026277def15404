#include "applied/remarks/caveats.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bundlesim {
namespace {

std::string units_of_constants(const Estimation& estimation) {
  const Layout& layout = estimation.data.layout;
  if (layout.width(0) == 0) {
    return fmt::format("on the scale of the {}'s errors", estimation.method.estimator->name());
  }
  return fmt::format("in units of {}", fmt::join(columns_of(layout, {"", 0, 0, false}), " and "));
}

std::vector<std::string> without_blanks(std::vector<std::string> sentences) {
  std::erase(sentences, "");
  return sentences;
}

}  // namespace

std::vector<std::string> coefficient_caveats(const Estimation& estimation) {
  std::vector caveats{estimation.method.traits(estimation.data.layout).caveat};
  if (!estimation.constants.empty()) {
    const Layout& layout = estimation.data.layout;
    const bool own = layout.separate_slopes && layout.width(0) > 0;
    caveats.push_back(fmt::format("Every constant is for regressors at zero, and is {}{}.",
                                  units_of_constants(estimation),
                                  own ? " or, for another good, of its own first covariate" : ""));
  }
  return without_blanks(caveats);
}

/// A built-in estimator reports only numbers without units. Of a plugin's we cannot know.
std::vector<std::string> quantity_caveats(const Estimation& estimation) {
  const bool built_in = estimation.method.estimator->definition().empty();
  if (estimation.quantities.empty() || !estimation.standardised || built_in) return {};
  return {
      "The other quantities are those of the standardised columns. For any that has units, "
      "fit again with --raw-units."};
}

std::vector<std::string> test_caveats(const Estimation& estimation) {
  if (estimation.tests.empty()) return {};
  return without_blanks({estimation.method.traits(estimation.data.layout).test_caveat});
}

std::vector<std::string> complement_caveats(const Estimation& estimation) {
  if (estimation.complements.empty()) return {};
  const Layout& layout = estimation.data.layout;
  const Traits traits = estimation.method.traits(layout);
  std::vector<std::string> caveats;
  if (traits.parametric) {
    caveats.push_back(fmt::format(
        "The interaction is what having both goods adds to their own utilities{}{}, {}.",
        layout.goods > 2 ? " when no other is chosen" : "",
        layout.index_count() > layout.goods ? ", at the means of the regressors" : "",
        units_of_constants(estimation)));
  }
  const auto blurred = [](const Complementarity& c) { return c.reading != reading_of(c.estimate); };
  if (std::ranges::any_of(estimation.complements, blurred)) {
    caveats.emplace_back(
        "The reading tests the sign alone, while the interval also carries the error in the "
        "units.");
  }
  caveats.push_back(traits.complements_caveat);
  return without_blanks(caveats);
}

}  // namespace bundlesim
