#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "readers/table.hpp"

// Zip archives, of which an Excel workbook is one. Both functions throw InputError on a damaged
// one, and if this build lacks libzip or Expat.
namespace bundlesim::excel {

inline bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4"); }

/// The bytes of the archive's only file, or nothing if the archive is a workbook.
std::optional<std::string> unzip_only_file(std::string_view bytes, const std::string& source);

/// `sheet` is a name or a number from 1. If it is "", the first visible one with a table of some
/// size, or failing that with anything.
DataTable parse_workbook(std::string_view bytes, const std::string& source,
                         const std::string& sheet);

}  // namespace bundlesim::excel
