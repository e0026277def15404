#pragma once

#include <cmath>

#include "model/results.hpp"
#include "numerics/normal.hpp"

/// How one fit is judged, alike in reports and in the stopping rule.
namespace bundlesim {

inline constexpr double kUsualLevel = 0.95;

/// The coverage that the cell's intervals aim at. Older files have it only as an option.
inline double nominal_level(const Cell& cell) {
  if (!std::isnan(cell.level)) return cell.level;
  const auto option = cell.options.find("level");
  const double* level =
      option == cell.options.end() ? nullptr : std::get_if<double>(&option->second);
  return level != nullptr && *level > 0 && *level < 1 ? *level : kUsualLevel;
}

/// An estimate that has a standard error and no interval gets the normal interval.
inline Estimate with_interval(Estimate estimate, double level) {
  if (!std::isnan(estimate.lower) || std::isnan(estimate.standard_error)) return estimate;
  const double half = normal_half_width(level) * estimate.standard_error;
  estimate.lower = estimate.value - half;
  estimate.upper = estimate.value + half;
  return estimate;
}

// These give 1 or 0, or NaN where the fit lacks what it takes.

inline double covers(const Estimate& estimate, double point) {
  if (std::isnan(estimate.lower) || std::isnan(estimate.upper) || std::isnan(point))
    return kMissing;
  return estimate.lower <= point && point <= estimate.upper ? 1 : 0;
}

inline double detects(const Estimate& test) {
  return std::isnan(test.lower) ? kMissing : test.lower > 0;
}

/// A p-value of exactly one less the level rejects, however that difference is rounded.
inline double rejects(const Estimate& test, double level) {
  constexpr double kRounding = 1e-12;
  return std::isnan(test.p_value) ? kMissing : test.p_value <= 1 - level + kRounding;
}

}  // namespace bundlesim
