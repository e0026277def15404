#include "readers/totals.hpp"

#include <cmath>

namespace bundlesim {

bool last_row_holds_totals(const std::vector<std::vector<double>>& columns) {
  // Among fewer rows, the last could be the sum by chance.
  constexpr std::size_t kFewestRows = 10;
  bool any = false;
  for (const std::vector<double>& column : columns) {
    if (column.size() < kFewestRows) return false;
    const double last = column.back();
    if (std::isnan(last)) continue;
    double sum = 0;
    double size = 0;
    for (std::size_t row = 0; row + 1 < column.size(); ++row) {
      if (std::isnan(column[row])) continue;
      sum += column[row];
      size += std::abs(column[row]) / static_cast<double>(column.size() - 1);
    }
    if (std::abs(sum - last) > 1e-3 * size + 1e-6 * std::abs(last)) return false;
    any = any || last != 0;
  }
  return any;
}

}  // namespace bundlesim
