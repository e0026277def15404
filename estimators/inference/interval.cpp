#include "estimators/inference/interval.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/numeric/moments.hpp"

namespace bundlesim {

OptionSpec level_option() {
  return number_option("level", 0.95, 0.5, 0.999, "confidence level of intervals and tests");
}

std::vector<OptionSpec> bootstrap_options(int draws) {
  return {integer_option("bootstrap", static_cast<double>(draws), 0, 9999,
                         "bootstrap draws; 0 gives no intervals"),
          word_option("interval", {"basic", "percentile", "symmetric"},
                      "how the draws make an interval"),
          level_option()};
}

double sorted_quantile(const std::vector<double>& sorted, double probability) {
  const double position = probability * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const std::size_t above = std::min(below + 1, sorted.size() - 1);
  return std::lerp(sorted[below], sorted[above], position - static_cast<double>(below));
}

void set_interval(Estimate& estimate, std::vector<double> draws, double shrink,
                  const Options& options) {
  if (draws.empty()) return;
  const std::string& type = options.word("interval");
  const double level = options.number("level");
  std::vector<double>& deviations = draws;
  for (double& deviation : deviations) deviation = (deviation - estimate.value) * shrink;
  estimate.standard_error = sd_of(deviations);

  if (type == "symmetric") {
    for (double& deviation : deviations) deviation = std::abs(deviation);
  }
  std::ranges::sort(deviations);
  if (type == "symmetric") {
    const double half = sorted_quantile(deviations, level);
    estimate.lower = estimate.value - half;
    estimate.upper = estimate.value + half;
    return;
  }
  const double low = sorted_quantile(deviations, (1 - level) / 2);
  const double high = sorted_quantile(deviations, (1 + level) / 2);
  estimate.lower = type == "basic" ? estimate.value - high : estimate.value + low;
  estimate.upper = type == "basic" ? estimate.value - low : estimate.value + high;
}

}  // namespace bundlesim
