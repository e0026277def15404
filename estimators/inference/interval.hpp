#pragma once

#include <string>
#include <vector>

#include "model/fit.hpp"
#include "model/options.hpp"
#include "numerics/normal.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {

OptionSpec level_option();

/// bootstrap, interval, quantiles and level, with `draws` as the default number of draws.
std::vector<OptionSpec> bootstrap_options(int draws);

QuantileRank quantile_rank(const Options& options);

/// Sets the interval and the standard error from the draws of the coefficient, as the options of
/// `bootstrap_options` say. Deviations from the estimate are multiplied by `shrink`.
void set_interval(Estimate& estimate, std::vector<double> draws, double shrink,
                  const Options& options);

/// For each draw, its value of each coefficient.
using Draws = std::vector<std::vector<double>>;

/// `set_interval` for the first estimates of the fit, as many as a draw has coefficients.
void set_intervals(Fit& fit, const Draws& draws, double shrink, const Options& options);

/// Once the intervals are set: one less the level at which each would first hold zero.
void set_p_values(Fit& fit, const Draws& draws, double shrink, const Options& options);

/// For Fit::covariance, once the intervals are set: the draws' correlations times the standard
/// errors. For the robust interval they are the correlations of the draws' normal scores. Estimates
/// beyond a draw's coefficients have only a variance. Empty without draws.
std::vector<double> covariance_of_draws(const std::vector<Estimate>& estimates, const Draws& draws,
                                        const Options& options);

}  // namespace bundlesim
