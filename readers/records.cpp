#include "readers/records.hpp"

#include <algorithm>
#include <array>

#include "readers/cells.hpp"
#include "readers/table.hpp"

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

std::string RecordSplitter::take_cell(TextRecord& record) {
  std::string cell;
  rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
  if (take('"')) {
    // A quote closes the cell unless another follows it.
    while (!take('"') || rest_.starts_with('"')) {
      record.unclosed = rest_.empty();
      if (record.unclosed) break;
      if (take_line_end()) {
        cell += '\n';
      } else {
        cell += rest_.front();
        rest_.remove_prefix(1);
      }
    }
  }
  const std::array stops = {delimiter_, '\r', '\n'};
  const std::string_view bare = rest_.substr(0, rest_.find_first_of({stops.data(), stops.size()}));
  rest_.remove_prefix(bare.size());
  return std::string(trimmed(cell.append(bare)));
}

bool RecordSplitter::next(TextRecord& record) {
  while (!rest_.empty()) {
    record.line = line_;
    record.cells.clear();
    record.unclosed = false;
    do {
      std::string cell = take_cell(record);
      if (record.cells.size() <= kMaxDataColumns) record.cells.push_back(std::move(cell));
    } while (take(delimiter_));
    take_line_end();
    if (!std::ranges::all_of(record.cells, &std::string::empty)) return true;
  }
  return false;
}

}  // namespace bundlesim
