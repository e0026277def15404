#include "estimators/inference/interval.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/moments.hpp"
#include "numerics/student.hpp"

namespace bundlesim {
namespace {

std::vector<double> draws_of(const Draws& draws, std::size_t coefficient) {
  std::vector<double> values;
  values.reserve(draws.size());
  for (const std::vector<double>& draw : draws) values.push_back(draw[coefficient]);
  return values;
}

bool is_normal_interval(const std::string& type) { return type == "normal" || type == "robust"; }

std::vector<double> deviations_of(std::vector<double> draws, double value, double shrink) {
  for (double& draw : draws) draw = (draw - value) * shrink;
  return draws;
}

/// The interval at any level, for an estimate that has its standard error.
void set_ends(Estimate& estimate, std::vector<double> deviations, double level,
              const Options& options) {
  const std::string& type = options.word("interval");
  if (type == "symmetric") {
    for (double& deviation : deviations) deviation = std::abs(deviation);
  }
  const auto quantile = [&](double p) {
    return quantile_of(deviations, p, quantile_rank(options));
  };
  if (type != "basic" && type != "percentile") {
    const double half = is_normal_interval(type)
                            ? normal_half_width(level) * estimate.standard_error
                            : quantile(level);
    estimate.lower = estimate.value - half;
    estimate.upper = estimate.value + half;
    return;
  }
  const double low = quantile((1 - level) / 2);
  const double high = quantile((1 + level) / 2);
  estimate.lower = type == "basic" ? estimate.value - high : estimate.value + low;
  estimate.upper = type == "basic" ? estimate.value - low : estimate.value + high;
}

/// Bisects for the level at which the interval first holds zero. Draws cannot show a p-value much
/// under 1 / (their number), so that is its floor, unless it would hide what the interval shows.
double p_value_of_draws(Estimate estimate, const std::vector<double>& deviations,
                        const Options& options) {
  constexpr int kHalvings = 30;
  double excludes = 0;
  double holds = 1;
  for (int step = 0; step < kHalvings; ++step) {
    const double level = (excludes + holds) / 2;
    set_ends(estimate, deviations, level, options);
    (estimate.lower > 0 || estimate.upper < 0 ? excludes : holds) = level;
  }
  const double floor = 1 / static_cast<double>(deviations.size() + 1);
  return std::max(1 - excludes, std::min(floor, (1 - options.number("level")) / 2));
}

}  // namespace

OptionSpec level_option() {
  return number_option("level", 0.95, 0.5, 0.999, "confidence level of intervals and tests");
}

std::vector<OptionSpec> bootstrap_options(int draws) {
  return {
      integer_option("bootstrap", static_cast<double>(draws), 0, 9999,
                     "bootstrap draws; 0 gives no intervals"),
      word_option("interval", {"basic", "percentile", "symmetric", "normal", "robust"},
                  "how the draws make an interval"),
      word_option(
          "quantiles", {"type7", "type6"},
          "a quantile p of B draws is at rank 1 + (B - 1)p, as in R's quantile, or at (B + 1)p"),
      level_option()};
}

QuantileRank quantile_rank(const Options& options) {
  return options.word("quantiles") == "type7" ? QuantileRank::kType7 : QuantileRank::kType6;
}

void set_interval(Estimate& estimate, std::vector<double> draws, double shrink,
                  const Options& options) {
  if (draws.empty()) return;
  const std::vector<double> deviations = deviations_of(std::move(draws), estimate.value, shrink);
  const auto quantile = [&](double p) {
    return quantile_of(deviations, p, quantile_rank(options));
  };
  estimate.standard_error = options.word("interval") == "robust"
                                ? (quantile(0.75) - quantile(0.25)) / (2 * normal_half_width(0.5))
                                : sd_of(deviations);
  set_ends(estimate, deviations, options.number("level"), options);
}

void set_intervals(Fit& fit, const Draws& draws, double shrink, const Options& options) {
  for (std::size_t k = 0; !draws.empty() && k < draws.front().size(); ++k) {
    set_interval(fit.estimates[k], draws_of(draws, k), shrink, options);
  }
}

void set_p_values(Fit& fit, const Draws& draws, double shrink, const Options& options) {
  for (std::size_t k = 0; !draws.empty() && k < draws.front().size(); ++k) {
    Estimate& e = fit.estimates[k];
    e.p_value =
        is_normal_interval(options.word("interval"))
            ? student_p_value(e.value / e.standard_error, HUGE_VAL)
            : p_value_of_draws(e, deviations_of(draws_of(draws, k), e.value, shrink), options);
  }
}

std::vector<double> covariance_of_draws(const std::vector<Estimate>& estimates, const Draws& draws,
                                        const Options& options) {
  if (draws.empty()) return {};
  std::vector<std::vector<double>> standardised(draws.front().size());
  for (std::size_t k = 0; k < standardised.size(); ++k) {
    std::vector<double>& values = standardised[k] = draws_of(draws, k);
    if (options.word("interval") == "robust") {
      values = mid_ranks(values);
      const auto count = static_cast<double>(values.size());
      for (double& rank : values) rank = normal_half_width((2 * rank - count) / count);
    }
    const double mean = mean_of(values);
    const double length = sd_of(values) * std::sqrt(values.size() - 1);
    for (double& value : values) value = length > 0 ? (value - mean) / length : 0;
  }
  const std::size_t size = estimates.size();
  std::vector<double> covariance(size * size, kMissing);
  for (std::size_t k = 0; k < size; ++k) {
    const double error = estimates[k].standard_error;
    covariance[k * size + k] = error * error;
    for (std::size_t l = 0; l < k && k < standardised.size(); ++l) {
      const double correlation = std::inner_product(standardised[k].begin(), standardised[k].end(),
                                                    standardised[l].begin(), 0.0);
      covariance[k * size + l] = correlation * error * estimates[l].standard_error;
      covariance[l * size + k] = covariance[k * size + l];
    }
  }
  return covariance;
}

}  // namespace bundlesim
