#pragma once

#include <optional>
#include <string>
#include <string_view>

// What the text of one cell of a data file means.
namespace bundlesim {

enum class DecimalMark { kPoint, kComma };

/// Without the spaces, tabs and no-break spaces around it.
std::string_view trimmed(std::string_view cell);

/// Whether the two are equal but for the case of ASCII letters.
bool same_word(std::string_view a, std::string_view b);

/// In single quotes for a message, on one line and cut short if it is long.
std::string quoted_cell(std::string_view cell);

/// Empty, NA, N/A, #N/A, NaN, NULL, or the ., .a, ..., .z of Stata and SAS.
bool is_missing(std::string_view cell);

/// yes, y, true, t or no, n, false, f, in any case.
std::optional<bool> parse_yes_no(std::string_view cell);

/// A finite number with this decimal mark. Its whole part may be grouped in threes by the other
/// mark, by spaces or by apostrophes.
std::optional<double> parse_number(std::string_view cell, DecimalMark mark);

}  // namespace bundlesim
