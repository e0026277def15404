#include "applied/intake/codes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "model/error.hpp"
#include "readers/labels.hpp"
#include "readers/numbers.hpp"

namespace bundlesim::intake {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

/// A number is the range of itself.
std::optional<std::pair<double, double>> parse_range(std::string_view text) {
  const auto end = [](std::string_view part, double open) {
    return trimmed(part).empty() ? open : parse_number(trimmed(part), DecimalMark::kPoint);
  };
  if (text.empty() || text == "..") return std::nullopt;
  const std::size_t dots = text.find("..");
  const auto low = end(text.substr(0, dots), -kEndless);
  const auto high = dots == std::string_view::npos ? low : end(text.substr(dots + 2), kEndless);
  if (!low || !high) return std::nullopt;
  return std::pair(std::min(*low, *high), std::max(*low, *high));
}

/// By its two ends, which is quick. No mark, error or phrase for a missing value looks so.
bool looks_like_number(std::string_view text) {
  const auto digit = [](char c) { return c >= '0' && c <= '9'; };
  return !text.empty() && (digit(text.front()) || text.front() == '-') && digit(text.back());
}

[[noreturn]] void refuse_sheet_error(const DataTable& table, const DataColumn& column,
                                     std::size_t row) {
  const std::string_view cell = column[row];
  throw InputError(
      table.place(row, column),
      fmt::format("{} is not a value; {}", quoted_cell(cell),
                  cell == kUnsavedFormula
                      ? "the program that wrote the workbook did not compute it, so open the "
                        "workbook in a spreadsheet and save it again"
                      : "mend this error in the spreadsheet, or drop such rows with " +
                            flag_text("--missing", fmt::format("{}={}", column.name, cell))));
}

}  // namespace

CodeList::CodeList(const std::vector<ColumnCodes>& given, const DataTable& table,
                   const DataColumn& column, DecimalMark mark, bool general)
    : column_(&column), mark_(mark) {
  for (const ColumnCodes& codes : given) {
    if (codes.column.empty() ? !general : &table.at(codes.column) != &column) continue;
    for (const std::string& value : codes.values) {
      texts_.push_back(value);
      if (const auto range = parse_range(value)) ranges_.push_back(*range);
    }
  }
}

bool CodeList::has(std::size_t row) const {
  if (empty()) return false;
  const std::string_view cell = (*column_)[row];
  const std::string_view label = column_->label(row);
  const auto number = parse_number(cell, mark_);
  const auto is_named = [&](const std::string& text) {
    return same_word(text, cell) || (cell.empty() && text == "empty") ||
           (!label.empty() && same_word(text, label));
  };
  const auto holds = [&](const auto& range) {
    return number && range.first <= *number && *number <= range.second;
  };
  return std::ranges::any_of(texts_, is_named) || std::ranges::any_of(ranges_, holds);
}

Gaps find_gaps(const DataTable& table, const DataColumn& column, const Mapping& mapping,
               Holds holds) {
  const bool values = holds == Holds::kValues;
  Gaps gaps;
  if (values) gaps.mark = decimal_mark_of(table, column, mapping.decimal);
  const CodeList declared(mapping.missing, table, column, gaps.mark, values);
  const CodeList valid(mapping.valid, table, column, gaps.mark, values);

  std::map<std::string_view, bool> verdicts;
  const auto reads_as_missing = [&](std::string_view text) {
    if (text.empty() || looks_like_number(text)) return false;
    const auto [verdict, is_new] = verdicts.try_emplace(text);
    if (is_new) verdict->second = says_missing(text);
    return verdict->second;
  };
  ValueCounts codes;
  std::map<std::string_view, ValueCounts> doubted;
  const bool has_codes = !declared.empty() || !valid.empty() || !column.labels.empty() ||
                         !column.missing_codes.empty() || !column.doubts.empty();
  gaps.missing.resize(table.rows());
  gaps.valid.resize(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view cell = column[row];
    if (!has_codes && looks_like_number(cell)) continue;
    const std::string_view label = column.label(row);
    const bool doubtful = column.doubts.contains(cell);
    if (valid.has(row) && (values || !column.missing(row))) {
      gaps.valid[row] = true;
    } else if (column.missing(row) || declared.has(row) || reads_as_missing(label) ||
               (values && !doubtful && !is_sheet_error(cell) && reads_as_missing(cell))) {
      gaps.missing[row] = true;
      if (!is_missing(cell) || doubtful || !label.empty()) codes.add(column, row);
    } else if (doubtful) {
      doubted[cell].add(column, row);
    } else if (is_sheet_error(cell)) {
      refuse_sheet_error(table, column, row);
    }
  }
  for (const auto& [cell, rows] : doubted) {
    const std::string argument = fmt::format("{}={}", column.name, cell);
    gaps.warnings.push_back(fmt::format(
        "{} has {}, which {}. It counts as data: drop such rows with {}, or confirm them with {}.",
        column.name, rows.text(), column.doubts.find(cell)->second,
        flag_text("--missing", argument), flag_text("--valid", argument)));
  }
  if (codes.size() > 0) {
    gaps.note = fmt::format("Counted as missing in {}: {}.", column.name, codes.text());
  }
  return gaps;
}

std::string shown_value(const DataColumn& column, std::size_t row) {
  const std::string_view cell = column[row];
  const bool bare = cell.starts_with('.') || parse_number(cell, DecimalMark::kPoint);
  const std::string value = bare && cell.size() < 30 ? std::string(cell) : quoted_cell(cell);
  return column.label(row).empty() ? value : value + " " + quoted_cell(column.label(row));
}

void ValueCounts::add(const DataColumn& column, std::size_t row) {
  const double number = parse_number(column[row], DecimalMark::kPoint).value_or(kEndless);
  ++counts_[{number, shown_value(column, row)}];
}

std::string ValueCounts::text() const {
  constexpr std::size_t kMostListed = 8;
  std::string text;
  std::size_t listed = 0;
  for (const auto& [value, count] : counts_) {
    if (listed == kMostListed) return fmt::format("{} and {} more", text, size() - listed);
    const bool first = listed++ == 0;
    if (!first) text += listed == size() ? " and " : ", ";
    text += fmt::format("{} ({}{})", value.second, count,
                        !first       ? ""
                        : count == 1 ? " row"
                                     : " rows");
  }
  return text;
}

std::string flag_text(std::string_view flag, const std::string& argument) {
  const auto has_any = [&](const char* signs) {
    return argument.find_first_of(signs) != std::string::npos;
  };
  // A shell expands ! and $ even between double quotes.
  const char* quote = has_any("!$") && !has_any("'") ? "'" : has_any(" ()*?&|<>;'#") ? "\"" : "";
  return fmt::format("{0} {1}{2}{1}", flag, quote, argument);
}

}  // namespace bundlesim::intake
