#include "readers/typed.hpp"

#include <fmt/compile.h>

#include <bit>
#include <cmath>
#include <limits>

#include "numerics/parse.hpp"
#include "readers/cells.hpp"
#include "readers/labels.hpp"

namespace bundlesim {
namespace {

bool fits_a_float(double number) {
  return std::abs(number) <= std::numeric_limits<float>::max() &&
         static_cast<float>(number) == number;
}

/// R has no single precision, so Stata's 99.9 becomes 99.900001525878906 there. That shows when
/// every number fits a float, and some fraction needs a float's last bits, as 1/2 or 1/8 does not.
bool was_widened(const DataColumn& column) {
  constexpr std::uint32_t kLastBits = 0xF;
  bool evident = false;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const double number = parse_double(column[row]).value_or(0);
    if (!fits_a_float(number)) return false;
    evident =
        evident || (number != std::round(number) &&
                    (std::bit_cast<std::uint32_t>(static_cast<float>(number)) & kLastBits) != 0);
  }
  return evident;
}

DataColumn narrowed(const DataColumn& wide) {
  const auto narrow = [](std::string_view cell) {
    const auto number = parse_double(cell);
    return number && fits_a_float(*number) ? number_cell(*number, true) : std::string(cell);
  };
  DataColumn column;
  column.name = wide.name;
  column.type = wide.type;
  for (std::size_t row = 0; row < wide.size(); ++row) column.append(narrow(wide[row]));
  for (const auto& [code, label] : wide.labels) column.labels[narrow(code)] = label;
  for (const std::string& code : wide.missing_codes) column.missing_codes.insert(narrow(code));
  return column;
}

/// Among numbers, or yes and no, NA can only be a missing value that was stored as text. Among
/// other words it may be North America. The dot and N/A have no second meaning.
void doubt_marks(DataColumn& column) {
  std::set<std::string_view> marks;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const std::string_view cell = column[row];
    if (!cell.empty() && is_missing(cell) && cell.find_first_of("./") == std::string_view::npos) {
      marks.insert(cell);
    }
  }
  if (marks.empty()) return;
  const auto is_word = [&](std::string_view cell) {
    if (is_missing(cell)) return false;
    if (parse_number(cell, DecimalMark::kPoint) || parse_number(cell, DecimalMark::kComma)) {
      return column.type == DataColumn::Type::kCategories;
    }
    return !says_yes_or_no(cell).has_value() && !says_missing(cell);
  };
  std::set<std::string_view> seen;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (!seen.insert(column[row]).second || !is_word(column[row])) continue;
    for (const std::string_view mark : marks) {
      column.doubts.emplace(mark, "is stored as text and not as a missing value");
    }
    return;
  }
}

}  // namespace

std::string number_cell(double number, bool single) {
  if (std::isnan(number)) return "";
  // A whole number is written alike in every type, since it may be the key of a label.
  const bool whole = std::abs(number) <= 0x1p24 && number == std::round(number);
  if (whole) return fmt::to_string(static_cast<int>(number));
  return single ? fmt::format(FMT_COMPILE("{}"), static_cast<float>(number))
                : fmt::format(FMT_COMPILE("{}"), number);
}

std::string tagged_cell(char tag) {
  if (tag >= 'A' && tag <= 'Z') tag = static_cast<char>(tag - 'A' + 'a');
  return tag >= 'a' && tag <= 'z' ? std::string{'.', tag} : "";
}

void settle_column(DataColumn& column) {
  if (column.type != DataColumn::Type::kNumbers) {
    doubt_marks(column);
  } else if (was_widened(column)) {
    column = narrowed(column);
  }
}

}  // namespace bundlesim
