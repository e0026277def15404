#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// How a workbook spells its values and places.
namespace bundlesim::excel {

/// Such as a row's number.
std::optional<std::uint32_t> whole_number(std::string_view text);

/// An attribute or a cell of the type boolean: 1 or true, 0 or false.
std::optional<bool> truth_of(std::string_view text);

/// As `cell_text` gives it, with escapes such as _x000D_ replaced by their characters.
std::string unescaped_text(std::string_view text);

/// The number that the workbook gives an ISO date, a time or both: its days, from 1904 or else from
/// the end of 1899.
std::optional<double> days_of(std::string_view text, bool from_1904);

/// Rows and columns count from 1, and the last are included.
struct CellRange {
  std::size_t top = 0;
  std::size_t left = 0;
  std::size_t bottom = 0;
  std::size_t right = 0;
};

/// Of AB12 or A1:C3. What is absent is 0, and a column stops growing once it is past the limit.
CellRange range_of(std::string_view reference);

}  // namespace bundlesim::excel
