#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bundlesim {

/// A row of delimited text. Its cells are unquoted, and as `cell_text` gives them.
struct TextRecord {
  std::uint32_t line = 0;
  std::vector<std::string> cells;
  /// Whether it ends inside a quoted cell, at the end of the text.
  bool unclosed = false;
};

/// Splits text as RFC 4180 does, with any line ending. The delimiter ' ' stands for any run of
/// spaces. A record of more than kMaxDataColumns cells is cut just past them, and is the last.
class RecordSplitter {
 public:
  RecordSplitter(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Reads the next record that is not blank, and returns false if there is none.
  bool next(TextRecord& record);

 private:
  /// Returns whether its quote, if it has one, closes.
  bool take_cell(std::string& cell);
  bool take(char c);
  bool take_line_end();

  std::string_view rest_;
  char delimiter_;
  std::uint32_t line_ = 1;
};

}  // namespace bundlesim
