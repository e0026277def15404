#pragma once

#include <vector>

namespace bundlesim {

/// Whether the last row holds each column's total, as a spreadsheet's often does. A value that is
/// missing is NaN.
bool last_row_holds_totals(const std::vector<std::vector<double>>& columns);

}  // namespace bundlesim
