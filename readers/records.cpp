#include "readers/records.hpp"

#include <algorithm>

#include "readers/table.hpp"
#include "readers/unicode.hpp"

namespace bundlesim {

bool RecordSplitter::take(char c) {
  if (!rest_.starts_with(c)) return false;
  rest_.remove_prefix(1);
  return true;
}

bool RecordSplitter::take_line_end() {
  const bool carriage_return = take('\r');
  if (!take('\n') && !carriage_return) return false;
  ++line_;
  return true;
}

bool RecordSplitter::take_cell(std::string& cell) {
  cell.clear();
  while (take(' ')) continue;
  const bool quoted = take('"');
  // A quote closes the cell unless another follows it.
  while (quoted && (!take('"') || rest_.starts_with('"'))) {
    if (rest_.empty()) return false;
    if (take_line_end()) {
      cell += '\n';
    } else {
      cell += rest_.front();
      rest_.remove_prefix(1);
    }
  }
  std::size_t size = 0;
  bool plain = !quoted;
  for (const char c : rest_) {
    if (c == delimiter_ || c == '\r' || c == '\n') break;
    plain &= static_cast<signed char>(c) > ' ';
    ++size;
  }
  cell.append(rest_.data(), size);
  rest_.remove_prefix(size);
  if (!plain) cell = cell_text(cell);
  return true;
}

bool RecordSplitter::next(TextRecord& record) {
  std::vector<std::string>& cells = record.cells;
  while (!rest_.empty()) {
    if (take_line_end()) continue;
    record.line = line_;
    // The cells of the last record are written over, so that a row allocates nothing.
    std::size_t count = 0;
    do {
      if (count == cells.size()) cells.emplace_back();
      record.unclosed = !take_cell(cells[count++]);
      if (count > kMaxDataColumns) rest_ = {};
    } while (take(delimiter_));
    cells.resize(count);
    take_line_end();
    if (count > kMaxDataColumns || !std::ranges::all_of(cells, &std::string::empty)) return true;
  }
  return false;
}

}  // namespace bundlesim
