#pragma once

#include <functional>

#include "estimators/search/search.hpp"

namespace bundlesim {

/// The tolerance of `brent_minimum`: the fourth root of the machine epsilon.
inline constexpr double kBrentTolerance = 0x1p-13;

/// A local minimum by Brent's `localmin` (Algorithms for Minimization without Derivatives, 1973),
/// with the conventions of R's `optimize`: the first point is the golden section of the range, and
/// a tie is accepted. On a step function the answer depends on these details, which rules out
/// Boost.Math's version.
double brent_minimum(const std::function<double(double)>& f, Range range);

}  // namespace bundlesim
