#pragma once

#include <cstdint>
#include <string_view>

namespace bundlesim {

/// The rows that a .sas7bdat file stores, and how many of them SAS has marked as deleted. Older
/// releases of ReadStat return those too.
struct SasRows {
  std::uint64_t stored = 0;
  std::uint64_t deleted = 0;
};

/// Both are 0 if the bytes do not say.
SasRows count_sas_rows(std::string_view bytes);

}  // namespace bundlesim
