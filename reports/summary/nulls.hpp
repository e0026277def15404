#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// Sets the `nulls` of the series' points. A hypothesis names a quantity, whose intervals then test
/// that value; or else a constant of the design, at whose value the estimator's own tests' nulls
/// hold.
void place_nulls(Series& series, const std::vector<std::pair<std::string, double>>& hypotheses);

/// A sentence that gives the null values in these series, or "".
std::string nulls_text(std::span<const Series* const> series);

}  // namespace bundlesim::reports
