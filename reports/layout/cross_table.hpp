#pragma once

#include <vector>

#include "reports/layout/factors.hpp"
#include "reports/tables/table.hpp"

namespace bundlesim::reports {

struct Crossing {
  /// In each list the last factor runs fastest.
  std::vector<Factor> rows;
  std::vector<Factor> columns;
  std::vector<Factor> panels{};
  int digits = 3;
  bool mcse = false;
  bool mark_best = false;
};

/// A row and a column for each combination of levels that has a figure. The last factor of the
/// columns gives their heads, and the others the titles of their groups.
Panel cross_table(const Data& data, const Crossing& crossing);

/// The table that the options' rows and columns ask for.
Table layout_table(const Summary& summary);

}  // namespace bundlesim::reports
