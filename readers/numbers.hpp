#pragma once

#include <optional>
#include <vector>

#include "readers/cells.hpp"
#include "readers/table.hpp"

namespace bundlesim {

/// A point for numbers that the file stores as such. For text, the `given` mark, or that which the
/// column shows or, where all its numbers read both ways (as 1,234 does), that which the rest of
/// the file shows. Throws InputError where it stays in doubt.
DecimalMark decimal_mark_of(const DataTable& table, const DataColumn& column,
                            std::optional<DecimalMark> given = std::nullopt);

/// A column's values: NaN where one is missing, 1 for yes and 0 for no. Throws InputError on other
/// text. The mark is by default that of `decimal_mark_of`.
std::vector<double> read_numbers(const DataTable& table, const DataColumn& column,
                                 std::optional<DecimalMark> mark = std::nullopt);

/// The same, where the caller says which rows are missing.
std::vector<double> read_numbers(const DataTable& table, const DataColumn& column,
                                 DecimalMark decimal, const std::vector<bool>& missing);

}  // namespace bundlesim
