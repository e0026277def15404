#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "applied/dataset.hpp"

namespace bundlesim::intake {

/// A row of the table, or none.
using RowNumber = std::uint32_t;
inline constexpr RowNumber kNoRow = std::numeric_limits<RowNumber>::max();

/// A case is a person in a period, and becomes a row of the sample. In a wide file it is a row of
/// the table. A long file has a row for each of its goods, and perhaps for bundles and for none.
struct Cases {
  std::size_t count = 0;
  /// Each person's cases, in order of period.
  std::vector<std::vector<std::size_t>> people{};
  /// For each GoodSet, each case's row. Empty for a set that has no rows, and in a wide file.
  std::vector<std::vector<RowNumber>> rows_of{};
  /// The rows of the table that lack their person or period.
  std::size_t unplaced = 0;

  bool is_long() const { return !rows_of.empty(); }
  bool has_rows_of(GoodSet set) const { return is_long() && !rows_of[set].empty(); }
};

/// Throws InputError if a case appears twice, or if the file is long and the mapping is not.
Cases find_cases(const DataTable& table, const Mapping& mapping, DataSummary& summary);

}  // namespace bundlesim::intake
