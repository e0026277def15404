#pragma once

#include <string>
#include <vector>

#include "model/scoring.hpp"
#include "reports/summary/statistics.hpp"

/// All that reports know of estimators, options and protocols by name.
namespace bundlesim::reports {

/// The caveats that belong under a table on this topic which shows the cell.
std::vector<std::string> method_notes(const Cell& cell, Topic topic);

/// Such as "95% basic bootstrap". Where the kind is unknown, only a level other than 95%, or "".
std::string interval_kind(const Cell& cell);

/// A sentence or two on what the protocol is, for a study with no description to say so.
std::string protocol_line(const std::string& protocol);

/// Whether a run of this protocol is expected to give the paper's figures, and so gets verdicts.
bool aims_at_paper(const std::string& protocol);

}  // namespace bundlesim::reports
