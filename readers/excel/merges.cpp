#include "readers/excel/merges.hpp"

#include <algorithm>
#include <functional>

#include "readers/builder.hpp"

namespace bundlesim::excel {

MergedCells::MergedCells(std::vector<CellRange> ranges) : ahead_(std::move(ranges)) {
  for (CellRange& range : ahead_) range.right = std::min(range.right, kMaxDataColumns);
  std::erase_if(ahead_, [](const CellRange& r) { return r.left == 0 || r.left > r.right; });
  std::ranges::sort(ahead_, std::greater(), &CellRange::top);
}

bool MergedCells::fill(TextRecord& record) {
  std::vector<std::string>& cells = record.cells;
  for (; !ahead_.empty() && ahead_.back().top <= record.line; ahead_.pop_back()) {
    const CellRange& range = ahead_.back();
    const bool has_value = range.top == record.line && range.left <= cells.size();
    open_.emplace_back(range, has_value ? cells[range.left - 1] : "");
  }
  std::erase_if(open_, [&](const auto& merge) { return merge.first.bottom < record.line; });
  if (open_.empty()) return true;
  const bool of_data = numeric_cells(record) > 1;
  std::size_t filled = 0;
  for (const auto& [range, value] : open_) {
    const std::size_t last = of_data ? range.right : range.left;
    filled += last - range.left + 1;
    if (filled > kMaxDataColumns) return false;
    cells.resize(std::max(cells.size(), last));
    for (std::size_t column = range.left; column <= last; ++column) cells[column - 1] = value;
  }
  return true;
}

}  // namespace bundlesim::excel
