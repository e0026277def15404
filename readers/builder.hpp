#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "readers/records.hpp"
#include "readers/table.hpp"

namespace bundlesim {

/// The dialect and the header of a file are told from this many records.
inline constexpr std::size_t kOpeningRecords = 200;

/// How many of its cells are numbers, with either decimal mark.
std::size_t numeric_cells(const TextRecord& record);

/// Makes a table of the records of a text or a sheet. It finds the header, and skips what stands
/// above it. Throws InputError.
class TableBuilder {
 public:
  /// A row of text must be as wide as the header. A sheet leaves out its empty cells, and may have
  /// remarks beside the table.
  enum class Rows { kOfText, kOfSheet };

  /// `table` has all but its columns and rows.
  TableBuilder(DataTable table, Rows rows);

  void add(const TextRecord& record);
  /// For DataColumn::doubts of the column at this position.
  void doubt(std::size_t column, const std::string& value, const std::string& why);
  bool empty() const { return header_.empty() && opening_.empty(); }
  /// Whether it has more rows of several cells than a title page or a page of notes would.
  bool substantial() const;
  DataTable finish();

 private:
  void take_header();
  void append(const TextRecord& record);

  DataTable table_;
  Rows rows_;
  std::vector<TextRecord> opening_;
  std::vector<std::string> header_;
  std::map<std::size_t, decltype(DataColumn::doubts)> doubts_;
  std::size_t bytes_ = 0;
};

}  // namespace bundlesim
