#pragma once

#include <string>
#include <string_view>

#include "readers/table.hpp"

// A data frame with its types, as the R and Python packages pass it. After the mark come vectors:
// a role and a type, as texts; a count, as an int32; and the items. A text ends in a zero byte, and
// numbers have the machine's byte order.
//
// Types, each with its missing value: text (empty), int8 (-128), int64 (the least), float and
// double (NaN, with haven's tag if it has one).
//
// Roles: `name` starts a column, and `values` are its cells. The others are optional. `codes` are
// followed by their `labels`. `missing` are values that are declared so, and `range` the two ends
// of such values. `levels` are a factor's, in order, and `order` the same for a column that need
// not be categorical.
namespace bundlesim {

inline constexpr std::string_view kFrameMark = "\x89 bundlesim frame 1\n";

inline bool is_frame(std::string_view bytes) { return bytes.starts_with(kFrameMark); }

/// Throws InputError if the bytes are damaged.
DataTable parse_frame(std::string_view bytes, const std::string& source);

}  // namespace bundlesim
