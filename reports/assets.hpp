#pragma once

#include <algorithm>

#include "model/embedded.hpp"

namespace bundlesim {

std::span<const EmbeddedFile> report_assets();

/// The text of a file that reports/CMakeLists.txt embeds.
inline std::string_view report_asset(std::string_view name) {
  return std::ranges::find(report_assets(), name, &EmbeddedFile::name)->text;
}

}  // namespace bundlesim
