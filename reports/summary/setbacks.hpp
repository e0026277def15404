#pragma once

#include <span>
#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// Why the figures of these points, which are of one series, may not be what they seem: fits that
/// often fail, intervals that are missing, infinite or not the estimator's own, and a true value
/// that is too rough. Clauses without a full stop.
std::vector<std::string> setbacks_of(const Summary& summary, std::span<const Point* const> points);

/// "N = 20, c1 = 1 (193 of 200)" for each point and count of its fits; the first few of many.
std::string places_text(const std::vector<std::pair<const Point*, std::int64_t>>& counts);

/// The first few items, and the count of the rest.
std::string first_few(std::vector<std::string> items);

}  // namespace bundlesim::reports
