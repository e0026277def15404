#pragma once

#include <filesystem>
#include <string_view>

#include "readers/table.hpp"

namespace bundlesim {

/// Whether a file that starts with these bytes is in Stata's .dta format.
bool is_stata(std::string_view bytes);

/// Throws InputError if the file is damaged, or if this build lacks ReadStat.
DataTable read_stata(const std::filesystem::path& path);

}  // namespace bundlesim
