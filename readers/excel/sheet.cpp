#ifdef BUNDLESIM_EXCEL
#include "readers/excel/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "numerics/parse.hpp"
#include "readers/cells.hpp"
#include "readers/excel/merges.hpp"
#include "readers/labels.hpp"
#include "readers/typed.hpp"

namespace bundlesim::excel {
namespace {

/// Gathers a value <v>, or the runs <t> of a text, without their phonetic guides <rPh>.
struct CellText {
  std::string text;
  bool inside = false;
  bool phonetic = false;

  void mark(std::string_view element, bool opens) {
    if (element == "rPh") phonetic = opens;
    if (element == "t" || element == "v") inside = opens;
  }
  void hear(std::string_view piece) {
    if (inside && !phonetic) text += piece;
  }
};

/// What the formulas of a column have as their saved values.
struct SavedValues {
  bool zero = false;
  bool other = false;
};

struct SheetReader {
  const Archive& archive;
  const Book& book;
  const std::vector<CellRange>& totals;
  TableBuilder builder;
  // Known only after a first reading.
  MergedCells merged{};
  std::set<std::size_t> uncomputed{};

  std::vector<CellRange> merges{};
  std::map<std::size_t, SavedValues> saved{};
  TextRecord record{};
  CellText cell{};
  std::string type{};
  bool formula = false;
  std::size_t column = 0;
  std::size_t row_bytes = 0;

  std::string value() const {
    const std::string_view text = trimmed(cell.text);
    if (formula && (text.empty() ? type != "str" : uncomputed.contains(column))) {
      return std::string(kUnsavedFormula);
    }
    if (text.empty()) return "";
    if (type == "s") {
      const std::size_t index = whole_number(text).value_or(book.strings.size());
      if (index >= book.strings.size()) {
        archive.fail(fmt::format("row {} lacks a text", record.line));
      }
      return book.strings[index];
    }
    if (const auto truth = type == "b" ? truth_of(text) : std::nullopt) {
      return *truth ? "TRUE" : "FALSE";
    }
    // Excel writes 5.52 as 5.5199999999999996.
    const auto number = type == "d"                   ? days_of(text, book.dates_from_1904)
                        : type.empty() || type == "n" ? parse_double(text)
                                                      : std::nullopt;
    return number ? number_cell(*number) : unescaped_text(text);
  }

  /// A row or a cell that does not give its place follows the last one.
  void open(std::string_view element, const XmlListener::Attributes& attribute) {
    cell.mark(element, true);
    if (element == "row") {
      record.line = whole_number(attribute("r")).value_or(record.line + 1);
      record.cells.clear();
      column = row_bytes = 0;
    } else if (element == "c") {
      const std::size_t given = range_of(attribute("r")).left;
      column = given > 0 ? given : column + 1;
      type = attribute("t");
      cell.text.clear();
      formula = false;
    } else if (element == "f") {
      formula = true;
    } else if (element == "mergeCell") {
      merges.push_back(range_of(attribute("ref")));
    }
  }

  void close(std::string_view element) {
    cell.mark(element, false);
    if (element == "row" && !record.cells.empty()) {
      if (!merged.fill(record)) archive.fail("its merged cells overlap");
      builder.add(record);
    }
    const auto holds_it = [&](const CellRange& r) {
      return r.top <= record.line && record.line <= r.bottom && r.left <= column &&
             column <= r.right;
    };
    if (element != "c" || column == 0 || std::ranges::any_of(totals, holds_it)) return;
    std::string text = value();
    if (text.empty()) return;
    check_table_size(archive.source(), 0, column);
    check_unpacked_size(archive.source(), row_bytes += text.size());
    if (formula) (text == "0" ? saved[column].zero : saved[column].other) = true;
    record.cells.resize(std::max(record.cells.size(), column));
    record.cells[column - 1] = std::move(text);
  }

  XmlListener listener() {
    return {[this](std::string_view element, const auto& attribute) { open(element, attribute); },
            [this](std::string_view element) { close(element); },
            [this](std::string_view piece) { cell.hear(piece); }};
  }
};

}  // namespace

std::vector<std::string> read_shared_strings(Archive& archive, const std::string& part) {
  std::vector<std::string> strings;
  CellText item;
  const auto close = [&](std::string_view element) {
    item.mark(element, false);
    if (element != "si") return;
    check_unpacked_size(archive.source(), strings.size() * sizeof(std::string));
    strings.push_back(unescaped_text(item.text));
    item.text.clear();
  };
  archive.read_xml(part, {[&](std::string_view element, const auto&) { item.mark(element, true); },
                          close, [&](std::string_view piece) { item.hear(piece); }});
  return strings;
}

// Two things show only at a sheet's end, and take a second reading: its merged ranges, and columns
// whose formulas were never computed. A library that cannot compute saves 0 for each formula, and
// asks for a recalculation.
TableBuilder read_sheet(Archive& archive, const std::string& part, const Book& book,
                        const std::vector<CellRange>& totals, const TableBuilder& blank) {
  SheetReader first{archive, book, totals, blank};
  archive.read_xml(part, first.listener());
  SheetReader second{archive, book, totals, blank, MergedCells(first.merges)};
  for (const auto& [column, values] : first.saved) {
    if (!book.recalculates || !values.zero) continue;
    if (!values.other) {
      second.uncomputed.insert(column);
      continue;
    }
    second.builder.doubt(column - 1, "0",
                         "may stand for a formula that was never computed, since the workbook asks "
                         "for a recalculation (open it, and save it again)");
  }
  const auto has_zero = [](const auto& entry) { return entry.second.zero; };
  if (first.merges.empty() && !(book.recalculates && std::ranges::any_of(first.saved, has_zero))) {
    return std::move(first.builder);
  }
  first.builder = blank;
  archive.read_xml_again(part, second.listener());
  return std::move(second.builder);
}

}  // namespace bundlesim::excel
#endif
