#include "applied/remarks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>

namespace bundlesim {
namespace {

std::string as_sentence(std::string text) {
  if (!text.empty()) text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text.ends_with('.') ? text : text + '.';
}

/// Whether the criterion at an end of the curve is nearly as good as at its best.
bool levels_off(const Curve& curve, bool minimises) {
  constexpr double kShareOfRange = 0.03;
  if (curve.criterion.empty()) return false;
  const auto [low, high] = std::ranges::minmax(curve.criterion);
  const double best = minimises ? low : high;
  return std::min(std::abs(curve.criterion.front() - best),
                  std::abs(curve.criterion.back() - best)) < kShareOfRange * (high - low);
}

void warn_of_unbounded(Estimation& result) {
  std::vector<std::string> level;
  for (const Coefficient& c : result.coefficients) {
    if (c.estimate.at_edge) {
      result.warnings.push_back(fmt::format(
          "The optimum of {} touches the edge of its search box, [{:.4g}, {:.4g}], so the data may "
          "not bound it. --set lower=... --set upper=... move the box.",
          c.parameter.name, c.box_lower, c.box_upper));
    } else if (levels_off(c.curve, result.method.estimator->minimises())) {
      level.push_back(c.parameter.name);
    }
  }
  if (level.empty()) return;
  result.warnings.push_back(fmt::format(
      "The criterion is nearly as good at an edge of the search box as at the estimate of {}, so "
      "the data say little about size there. --save criterion.svg draws it.",
      fmt::join(level, ", ")));
}

void warn_of_signs(Estimation& result) {
  const bool detected = std::ranges::any_of(result.tests, &InteractionTest::detected);
  for (const Normalisation& n : result.normalisations) {
    const std::string& column = result.data.layout.indices[n.index].covariates[0].name;
    if (n.basis == Normalisation::Basis::kAssumed) {
      result.warnings.push_back(
          fmt::format("The criterion cannot tell the sign of {}, which is taken as 1. {} sets it.",
                      column, n.index == 0 ? "--sign" : "--bundle-sign"));
    } else if (n.basis == Normalisation::Basis::kCriterion && n.index > 0 && detected) {
      result.warnings.push_back(
          fmt::format("The sign of {} was chosen on all the data, which makes a false detection of "
                      "an interaction more likely. --bundle-sign sets it.",
                      column));
    }
  }
}

void note_what_is_left_out(Estimation& result) {
  const Layout& layout = result.data.layout;
  if (layout.index_count() == layout.goods) {
    result.notes.emplace_back(
        "No bundle has a covariate, so there is no gamma to estimate and no interaction test.");
  }
  std::vector<std::string> absent;
  for (const Parameter& parameter : parameters_of(layout)) absent.push_back(parameter.name);
  for (const Coefficient& c : result.coefficients) std::erase(absent, c.parameter.name);
  if (absent.empty()) return;
  result.notes.push_back(fmt::format("Not estimated by {}: {}.", result.method.estimator->name(),
                                     fmt::join(absent, ", ")));
}

}  // namespace

void add_remarks(Estimation& result, const std::vector<std::string>& estimator_warnings) {
  for (const std::string& warning : estimator_warnings) {
    result.warnings.push_back(as_sentence(warning));
  }
  warn_of_unbounded(result);
  warn_of_signs(result);
  note_what_is_left_out(result);
}

}  // namespace bundlesim
