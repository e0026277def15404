#include "applied/fitting/sensitivity.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "estimators/inference/interval.hpp"

namespace bundlesim {
namespace {

/// Two fits to one sample err mostly alike, so the larger of their standard errors bounds that of
/// their difference. The level is shared among the coefficients.
void warn_of_moves(Estimation& estimation, const BandwidthFit& other) {
  const auto count = static_cast<double>(estimation.coefficients.size());
  const double errors = normal_half_width(1 - 0.05 / count);
  std::vector<std::string> moves;
  for (std::size_t k = 0; k < other.estimates.size(); ++k) {
    const Estimate& own = estimation.coefficients[k].estimate;
    const Estimate& moved = other.estimates[k];
    if (std::abs(moved.value - own.value) >
        errors * std::fmax(own.standard_error, moved.standard_error)) {
      moves.push_back(fmt::format("{} moves from {:.4g} to {:.4g}",
                                  estimation.coefficients[k].parameter.name, own.value,
                                  moved.value));
    }
  }
  if (moves.empty()) return;
  estimation.warnings.push_back(
      fmt::format("At {}, {}. That is more than the standard errors explain, so smoothing biases "
                  "the estimates and the intervals may miss.",
                  bandwidths_phrase(other.factor), fmt::join(moves, ", and ")));
}

}  // namespace

std::string bandwidths_phrase(double factor) {
  return factor < 1 ? "half the bandwidths" : "twice the bandwidths";
}

void check_has_bandwidths(const Method& method, const Layout& layout) {
  if (!method.bandwidth_options(layout).empty()) return;
  throw InputError("--sensitivity", method.estimator->name() +
                                        " has no bandwidth constant to vary with these options");
}

void add_sensitivity(Estimation& estimation,
                     const std::function<BandwidthFit(double, const Method&)>& refit) {
  const auto at = [&](double factor) {
    const Method untested = estimation.method.without_tests();
    BandwidthFit fit =
        refit(factor, untested.with_bandwidths_times(factor, estimation.data.layout));
    if (fit.failure.empty()) {
      warn_of_moves(estimation, fit);
    } else {
      estimation.warnings.push_back(
          fmt::format("At {} the fit fails: {}.", bandwidths_phrase(factor), fit.failure));
    }
    return fit;
  };
  BandwidthFit own{1, estimation.method.options};
  for (const Coefficient& c : estimation.coefficients) own.estimates.push_back(c.estimate);
  estimation.sensitivity = {at(0.5), own, at(2)};
}

}  // namespace bundlesim
