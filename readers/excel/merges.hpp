#pragma once

#include <string>
#include <utility>
#include <vector>

#include "readers/excel/values.hpp"
#include "readers/records.hpp"

namespace bundlesim::excel {

/// A merged range stores its value in its first cell, and shows it for all. This gives the value to
/// the rows below. It goes sideways only in a row of data, since a title or a heading over several
/// columns is not the name of each.
class MergedCells {
 public:
  MergedCells() = default;
  explicit MergedCells(std::vector<CellRange> ranges);

  /// For the sheet's rows in order. False if the ranges overlap too much to be those of a sheet.
  bool fill(TextRecord& record);

 private:
  /// Those not yet reached, with the next one last.
  std::vector<CellRange> ahead_;
  std::vector<std::pair<CellRange, std::string>> open_;
};

}  // namespace bundlesim::excel
