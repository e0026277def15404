#include "readers/builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "model/error.hpp"
#include "readers/cells.hpp"

namespace bundlesim {
namespace {

std::size_t filled_cells(const TextRecord& record) {
  return record.cells.size() - std::ranges::count_if(record.cells, is_missing);
}

/// The fullest record above the data, which start at the first well-filled record with numbers.
/// A title fills few cells, even when a spreadsheet has padded it to the table's width.
std::size_t find_header(const std::vector<TextRecord>& records, const DataTable& table) {
  std::size_t fullest = 0;
  for (const TextRecord& record : records) fullest = std::max(fullest, filled_cells(record));
  std::size_t header = records.size();
  std::size_t header_cells = fullest / 2;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const std::size_t filled = filled_cells(records[i]);
    if (filled <= fullest / 2) continue;
    const std::size_t numbers = numeric_cells(records[i]);
    if (numbers >= 2 && header < i) break;
    if (2 * numbers > filled) break;
    if (filled > header_cells) {
      header = i;
      header_cells = filled;
    }
  }
  if (header == records.size()) {
    throw InputError(
        table.source,
        "found no header; the first row of the table must name its columns" + table.advice);
  }
  return header;
}

/// The cells up to the last that is not empty.
std::size_t used_width(const TextRecord& record) {
  std::size_t width = record.cells.size();
  while (width > 0 && record.cells[width - 1].empty()) --width;
  return width;
}

/// R's write.table gives its row names no cell in the header.
bool has_headless_row_names(const std::vector<TextRecord>& records, std::size_t header) {
  const std::size_t width = records[header].cells.size() + 1;
  const auto first = records.begin() + static_cast<std::ptrdiff_t>(header) + 1;
  return std::all_of(first, records.end(),
                     [&](const auto& r) { return r.cells.size() == width; }) &&
         std::any_of(first, records.end(), [&](const auto& r) { return used_width(r) == width; });
}

void check_text_record(const DataTable& table, const TextRecord& record) {
  const std::size_t width = table.columns.size();
  const auto refuse = [&](const std::string& cause) {
    throw InputError(table.place(table.rows() - 1), cause);
  };
  if (record.unclosed) refuse("a quote opens here and never closes");
  if (record.cells.size() < width) {
    refuse(
        fmt::format("the header has {} cells, but this row only {}; is it cut short, or a note "
                    "that should be removed?",
                    width, record.cells.size()));
  }
  if (used_width(record) > width) {
    refuse(
        fmt::format("the header has {} cells, but this row {}; a cell that holds the delimiter "
                    "must be in quotes",
                    width, used_width(record)));
  }
}

}  // namespace

std::size_t numeric_cells(const TextRecord& record) {
  return std::ranges::count_if(record.cells, [](const std::string& cell) {
    return parse_number(cell, DecimalMark::kPoint) || parse_number(cell, DecimalMark::kComma);
  });
}

TableBuilder::TableBuilder(DataTable table, Rows rows) : table_(std::move(table)), rows_(rows) {}

void TableBuilder::add(const TextRecord& record) {
  check_table_size(table_.source, 0, record.cells.size());
  // A sheet spends nothing on an empty cell, and little on a text that it repeats. It may hold as
  // much as a text file within the limit could.
  if (rows_ == Rows::kOfSheet) {
    bytes_ += std::max(record.cells.size(), header_.size());
    for (const std::string& cell : record.cells) bytes_ += cell.size();
    check_unpacked_size(table_.source, bytes_);
  }
  if (!header_.empty()) return append(record);
  opening_.push_back(record);
  if (opening_.size() == kOpeningRecords) take_header();
}

void TableBuilder::doubt(std::size_t column, const std::string& value, const std::string& why) {
  doubts_[column][value] = why;
}

bool TableBuilder::substantial() const {
  const auto wide = [](const TextRecord& record) { return filled_cells(record) > 2; };
  return !header_.empty() || std::ranges::count_if(opening_, wide) > 20;
}

DataTable TableBuilder::finish() {
  const bool text = rows_ == Rows::kOfText;
  if (empty()) {
    throw InputError(table_.source,
                     fmt::format("the {} is empty{}", text ? "file" : "sheet", table_.advice));
  }
  if (header_.empty()) take_header();
  for (auto& [column, doubts] : doubts_) {
    if (column < table_.columns.size()) table_.columns[column].doubts = std::move(doubts);
  }
  return std::move(table_);
}

void TableBuilder::take_header() {
  const std::size_t header = find_header(opening_, table_);
  header_ = opening_[header].cells;
  if (header > 0) {
    table_.notes.push_back(fmt::format("Took {} {} as the header, and skipped the text above it.",
                                       table_.origin_word, opening_[header].line));
  }
  if (rows_ == Rows::kOfText && has_headless_row_names(opening_, header)) {
    table_.columns.emplace_back();
    table_.notes.emplace_back("Took the first cell of each row, which has no header, as its name.");
  }
  for (std::size_t i = 0; i < used_width(opening_[header]); ++i) {
    table_.columns.emplace_back().name = header_[i];
  }
  for (std::size_t i = header + 1; i < opening_.size(); ++i) append(opening_[i]);
  opening_.clear();
}

void TableBuilder::append(const TextRecord& record) {
  if (record.cells == header_) return;  // Files that were joined end to end repeat the header.
  table_.origin.push_back(record.line);
  check_table_size(table_.source, table_.rows(), 0);
  if (rows_ == Rows::kOfText) check_text_record(table_, record);
  for (std::size_t i = 0; i < table_.columns.size(); ++i) {
    table_.columns[i].append(i < record.cells.size() ? std::string_view(record.cells[i]) : "");
  }
}

}  // namespace bundlesim
