#include "readers/numbers.hpp"

#include <fmt/format.h>

#include "model/error.hpp"
#include "model/fit.hpp"

namespace bundlesim {
namespace {

/// The first row of a column that shows each thing.
struct MarkEvidence {
  std::optional<std::size_t> point;
  std::optional<std::size_t> comma;
  /// A number that reads both ways, with different values.
  std::optional<std::size_t> doubt;
};

MarkEvidence mark_evidence(const DataColumn& column, std::size_t rows) {
  MarkEvidence evidence;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::string_view cell = column[row];
    // One point and no comma can tell nothing more, once a point has shown itself.
    std::size_t dot = cell.find('.');
    if (evidence.point && dot != cell.npos) dot = cell.find('.', dot + 1);
    if (dot == cell.npos && cell.find(',') == cell.npos) continue;
    const bool point = parse_number(cell, DecimalMark::kPoint).has_value();
    const bool comma = parse_number(cell, DecimalMark::kComma).has_value();
    if (!point && !comma) continue;
    auto& first = point && comma ? evidence.doubt : point ? evidence.point : evidence.comma;
    if (!first) first = row;
  }
  return evidence;
}

}  // namespace

DecimalMark decimal_mark_of(const DataTable& table, const DataColumn& column,
                            std::optional<DecimalMark> given) {
  if (column.type == DataColumn::Type::kNumbers) return DecimalMark::kPoint;
  if (given) return *given;
  const MarkEvidence own = mark_evidence(column, table.rows());
  if (own.point && own.comma) {
    throw InputError(table.place(*own.comma, column),
                     fmt::format("{} has a decimal comma, but {} on {} {} has a decimal point",
                                 quoted_cell(column[*own.comma]), quoted_cell(column[*own.point]),
                                 table.origin_word, table.origin[*own.point]));
  }
  if (own.comma) return DecimalMark::kComma;
  if (own.point || !own.doubt) return DecimalMark::kPoint;

  bool point = table.decimal_points;
  bool comma = false;
  for (const DataColumn& other : table.columns) {
    const MarkEvidence evidence = mark_evidence(other, table.rows());
    point = point || evidence.point.has_value();
    comma = comma || evidence.comma.has_value();
  }
  if (point != comma) return point ? DecimalMark::kPoint : DecimalMark::kComma;
  throw InputError(table.place(*own.doubt, column),
                   fmt::format("{} may have a decimal mark or a thousands separator; say which "
                               "mark the file uses, with --decimal point or --decimal comma",
                               quoted_cell(column[*own.doubt])));
}

std::vector<double> read_numbers(const DataTable& table, const DataColumn& column,
                                 std::optional<DecimalMark> mark) {
  std::vector<bool> missing(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) missing[row] = column.missing(row);
  return read_numbers(table, column, decimal_mark_of(table, column, mark), missing);
}

std::vector<double> read_numbers(const DataTable& table, const DataColumn& column,
                                 DecimalMark decimal, const std::vector<bool>& missing) {
  std::vector<double> values(table.rows(), kMissing);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (missing[row]) continue;
    const std::string_view cell = column[row];
    if (const auto number = parse_number(cell, decimal)) {
      values[row] = *number;
    } else if (const auto yes = parse_yes_no(cell)) {
      values[row] = *yes ? 1 : 0;
    } else {
      throw InputError(table.place(row, column),
                       fmt::format("{} is not a finite number{}, yes or no; write a missing value "
                                   "as NA or leave it empty",
                                   quoted_cell(cell),
                                   decimal == DecimalMark::kComma ? " with a decimal comma" : ""));
    }
  }
  return values;
}

}  // namespace bundlesim
