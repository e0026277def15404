#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// What a reader must know of one cell, whatever its fits gave: the findings of the checks before
/// its run, that it mixes revisions or instruction sets, or that its design only has the name of
/// the paper's.
std::vector<std::string> standing_warnings(const Run& run, const Point& point);
/// Those, its `setbacks_of`, and the count of each warning that its fits gave.
std::vector<std::string> cell_warnings(const Summary& summary, const Series& series,
                                       const Point& point);

/// That a run is unfinished, too short for a firm comparison with the paper, or made with several
/// instruction sets; then the cells' warnings, each once and with the cells that it concerns, and
/// the commonest warning of fits that often warn. If `design` is given, only its cells'.
std::vector<std::string> warnings_of(const Summary& summary, const std::string& design = "");

}  // namespace bundlesim::reports
