#pragma once

#include <string>
#include <vector>

#include "readers/builder.hpp"
#include "readers/excel/archive.hpp"

namespace bundlesim::excel {

/// The texts that the workbook's cells refer to by number.
std::vector<std::string> read_shared_strings(Archive& archive, const std::string& part);

/// Gives the builder each row that is not blank. A formula stands for its saved value, and a date
/// for its number of days.
void read_sheet(Archive& archive, const std::string& part, const std::vector<std::string>& strings,
                TableBuilder& builder);

}  // namespace bundlesim::excel
