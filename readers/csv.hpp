#pragma once

#include <string>
#include <string_view>

#include "readers/table.hpp"

namespace bundlesim {

/// Reads text in UTF-8, UTF-16, UTF-32 or Windows-1252, separated by commas, semicolons, tabs, bars
/// or spaces. Skips blank rows and whatever stands above the header. Throws InputError.
DataTable parse_csv(std::string_view bytes, const std::string& source);

}  // namespace bundlesim
