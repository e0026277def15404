#pragma once

#include <string>
#include <vector>

#include "model/fit.hpp"
#include "model/options.hpp"

namespace bundlesim {

OptionSpec level_option();

/// bootstrap, interval, quantiles and level, with `draws` as the default number of draws.
std::vector<OptionSpec> bootstrap_options(int draws);

/// The z for which a standard normal lies within ±z with this probability.
double normal_half_width(double level);

/// The quantile that interpolates between order statistics (Hyndman and Fan's type 6 or 7).
double sorted_quantile(const std::vector<double>& sorted, double probability,
                       const Options& options);

/// Sets the interval and the standard error from the draws of the coefficient, as the options of
/// `bootstrap_options` say. Deviations from the estimate are multiplied by `shrink`.
void set_interval(Estimate& estimate, std::vector<double> draws, double shrink,
                  const Options& options);

}  // namespace bundlesim
