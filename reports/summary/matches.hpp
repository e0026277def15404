#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

struct Tally {
  int matched = 0;
  /// The figures that have a verdict.
  int compared = 0;

  void add(const Figure& figure);
  void add(const Tally& other);
};

/// How one entry of a run, at one grid point, fares against one of the paper's tables.
struct TableMatch {
  const PaperTable* table = nullptr;
  std::size_t run = 0;
  std::string label;
  Settings tuning;
  Tally tally;
  const PaperDesign* design = nullptr;
};

/// In the order of the study. Empty if no figure has a verdict.
std::vector<TableMatch> table_matches(const Summary& summary);

}  // namespace bundlesim::reports
