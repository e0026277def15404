#pragma once

#include <cmath>
#include <numbers>

namespace bundlesim {

inline double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// The z for which a standard normal lies within ±z with this probability.
double normal_half_width(double level);

}  // namespace bundlesim
