#pragma once

#include "reports/layout/factors.hpp"
#include "reports/paper/notes.hpp"

namespace bundlesim::reports {

/// The value that a perfect estimator has, or NaN if no value is better than another.
inline double aim_at(const Datum& datum) {
  const Cell& cell = datum.point->cell();
  const double truth = cell.truth[datum.point->quantity(datum.figure->parameter)];
  const std::string_view name = datum.figure->statistic->name;
  if (name == "COVERAGE") return nominal_level(cell);
  if (name == "SIZE" || (name == "POWER" && truth == 0)) return 1 - nominal_level(cell);
  if (name == "POWER") return 1;
  if (name == "MEAN") return truth;
  return name == "SE" || name == "DETECTED" ? kMissing : 0;
}

/// Whether the figure leaves out over a tenth of its cell's fits.
inline bool leaves_out_many(const Datum& datum) {
  return 10 * datum.figure->measure.count < 9 * std::ssize(datum.point->results->status);
}

}  // namespace bundlesim::reports
