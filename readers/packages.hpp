#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "readers/table.hpp"

// The data files of Stata, SPSS and SAS.
namespace bundlesim {

enum class PackageFormat { kStata, kSpss, kSas, kSasTransport };

/// The format of a file with these bytes, if it is one of them.
std::optional<PackageFormat> package_format(std::string_view bytes);

/// With value labels and declared missing values. A tagged missing value becomes .a, ..., .z.
/// Throws InputError if the file is damaged, or if this build lacks ReadStat.
DataTable parse_package_file(PackageFormat format, std::string_view bytes,
                             const std::string& source);

}  // namespace bundlesim
