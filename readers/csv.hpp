#pragma once

#include <string>
#include <string_view>

#include "readers/table.hpp"

namespace bundlesim {

/// Reads text in any encoding of `decode_text`, separated by commas, semicolons, tabs, bars or
/// spaces. Skips blank rows and whatever stands above the header. Throws InputError.
DataTable parse_csv(std::string_view bytes, const std::string& source);

}  // namespace bundlesim
