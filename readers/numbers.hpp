#pragma once

#include <optional>
#include <vector>

#include "readers/cells.hpp"
#include "readers/table.hpp"

namespace bundlesim {

/// A column's values: NaN where one is missing, 1 for yes and 0 for no. Unless `mark` is given,
/// the decimal mark is the one that the column shows or, where all its numbers read both ways (as
/// 1,234 does), the one that the rest of the file shows. Throws InputError on other text, and where
/// the mark stays in doubt.
std::vector<double> read_numbers(const DataTable& table, const DataColumn& column,
                                 std::optional<DecimalMark> mark = std::nullopt);

}  // namespace bundlesim
