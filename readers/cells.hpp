#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/api.hpp"

// What the text of one cell of a data file means.
namespace bundlesim {

enum class DecimalMark { kPoint, kComma };

/// Without the spaces, tabs, line ends and no-break spaces around it.
BUNDLESIM_API std::string_view trimmed(std::string_view cell);

/// Whether the two are equal but for the case of ASCII letters and the composition of accents.
BUNDLESIM_API bool same_word(std::string_view a, std::string_view b);

/// In single quotes for a message, on one line and cut short if it is long.
BUNDLESIM_API std::string quoted_cell(std::string_view cell);

/// Empty, NA, N/A, #N/A, NaN, NULL, or the ., .a, ..., .z of Stata and SAS.
BUNDLESIM_API bool is_missing(std::string_view cell);

/// yes, y, true, t or no, n, false, f, in any case.
BUNDLESIM_API std::optional<bool> parse_yes_no(std::string_view cell);

/// A finite number with this decimal mark. Its whole part may be grouped in threes by the other
/// mark, by spaces or by apostrophes.
BUNDLESIM_API std::optional<double> parse_number(std::string_view cell, DecimalMark mark);

}  // namespace bundlesim
