#pragma once

#include <string>
#include <vector>

#include "readers/builder.hpp"
#include "readers/excel/archive.hpp"
#include "readers/excel/values.hpp"

namespace bundlesim::excel {

/// What a workbook says for all its sheets.
struct Book {
  std::vector<std::string> strings{};
  /// Whether it asks for its formulas to be computed when it is opened.
  bool recalculates = false;
  bool dates_from_1904 = false;
};

/// The texts that the workbook's cells refer to by number.
std::vector<std::string> read_shared_strings(Archive& archive, const std::string& part);

/// Gives a copy of the builder each row that is not blank, without the cells of `totals`. A formula
/// stands for its saved value, a date for its number of days, and a merged cell for each it covers.
TableBuilder read_sheet(Archive& archive, const std::string& part, const Book& book,
                        const std::vector<CellRange>& totals, const TableBuilder& blank);

}  // namespace bundlesim::excel
