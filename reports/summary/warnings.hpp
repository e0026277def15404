#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// What a reader must know of one cell's figures: the findings of the checks before its run, that
/// it mixes revisions of its estimator, or that its design only has the name of the paper's.
std::vector<std::string> cell_warnings(const Run& run, const Point& point);

/// That a run is unfinished, or too short for a firm comparison with the paper; then the cells'
/// warnings, each once and with the cells that it concerns. If `design` is given, only its cells'.
std::vector<std::string> warnings_of(const Summary& summary, const std::string& design = "");

}  // namespace bundlesim::reports
