#pragma once

#include <span>
#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// Sentences that give the constants and the true values of series of one design. A constant that
/// the study sweeps is left to the rows or axes that show it.
std::vector<std::string> circumstances_of(std::span<const Series* const> series);

}  // namespace bundlesim::reports
