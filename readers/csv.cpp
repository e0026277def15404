#include "readers/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "model/error.hpp"
#include "model/text.hpp"
#include "readers/cells.hpp"
#include "readers/records.hpp"

namespace bundlesim {
namespace {

using TextRecords = std::vector<TextRecord>;

/// The first records, from which the dialect and the header are told.
TextRecords opening_records(std::string_view text, char delimiter) {
  constexpr std::size_t kCount = 200;
  TextRecords records;
  RecordSplitter splitter(text, delimiter);
  for (TextRecord record; records.size() < kCount && splitter.next(record);) {
    records.push_back(record);
  }
  return records;
}

/// The delimiter under which the greatest share of records has the same number of cells, above one.
/// The comma loses a tie, since it may be a decimal mark, and spaces are the last resort.
char find_delimiter(std::string_view text) {
  char best = ' ';
  double best_share = 0.5;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const TextRecords records = opening_records(text, delimiter);
    std::map<std::size_t, double> count_by_width;
    for (const TextRecord& record : records) {
      const double share = ++count_by_width[record.cells.size()] / records.size();
      if (record.cells.size() > 1 && share > best_share) {
        best = delimiter;
        best_share = share;
      }
    }
  }
  return best;
}

std::size_t filled_cells(const TextRecord& record) {
  return record.cells.size() - std::ranges::count_if(record.cells, is_missing);
}

std::size_t numeric_cells(const TextRecord& record) {
  return std::ranges::count_if(record.cells, [](const std::string& cell) {
    return parse_number(cell, DecimalMark::kPoint) || parse_number(cell, DecimalMark::kComma);
  });
}

/// The fullest record above the data, which start at the first well-filled record with numbers.
/// A title fills few cells, even when a spreadsheet has padded it to the table's width.
std::size_t find_header(const TextRecords& records, const std::string& source) {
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
    throw InputError(source, "found no header; the first row of the table must name its columns");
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
bool has_headless_row_names(const TextRecords& records, std::size_t header) {
  const std::size_t width = records[header].cells.size() + 1;
  const auto first = records.begin() + static_cast<std::ptrdiff_t>(header) + 1;
  return std::all_of(first, records.end(),
                     [&](const auto& r) { return r.cells.size() == width; }) &&
         std::any_of(first, records.end(), [&](const auto& r) { return used_width(r) == width; });
}

void append_record(DataTable& table, const TextRecord& record) {
  table.origin.push_back(record.line);
  check_table_size(table.source, table.rows(), record.cells.size());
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
  for (std::size_t i = 0; i < width; ++i) table.columns[i].append(record.cells[i]);
}

}  // namespace

DataTable parse_csv(std::string_view bytes, const std::string& source) {
  std::string text = decode_text(bytes, source);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of old Windows programs.
  const char delimiter = find_delimiter(text);
  const TextRecords opening = opening_records(text, delimiter);
  if (opening.empty()) throw InputError(source, "the file is empty");
  const std::size_t header = find_header(opening, source);
  check_table_size(source, 0, opening[header].cells.size());

  DataTable table;
  table.source = source;
  table.decimal_points = delimiter == ',';
  if (header > 0) {
    table.notes.push_back(fmt::format("Took line {} as the header, and skipped the text above it.",
                                      opening[header].line));
  }
  if (has_headless_row_names(opening, header)) {
    table.columns.emplace_back();
    table.notes.emplace_back("Took the first cell of each row, which has no header, as its name.");
  }
  for (std::size_t i = 0; i < used_width(opening[header]); ++i) {
    table.columns.emplace_back().name = opening[header].cells[i];
  }

  RecordSplitter splitter(text, delimiter);
  TextRecord record;
  for (std::size_t i = 0; splitter.next(record); ++i) {
    // Files that were joined end to end repeat the header.
    if (i > header && record.cells != opening[header].cells) append_record(table, record);
  }
  return table;
}

}  // namespace bundlesim
