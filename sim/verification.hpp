#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>
#include <string>

#include "sim/study.hpp"

namespace bundlesim {

struct Verification {
  std::int64_t stored = 0;
  /// The fits that were made again, and of those the ones that agree to the bit, and that differ by
  /// more than rounding.
  std::int64_t compared = 0;
  std::int64_t identical = 0;
  std::int64_t differing = 0;
  /// Which fit was the first to differ, and how.
  std::string difference;
  /// Why the study is not the one that made the file, or "".
  std::string mismatch;
  /// The instruction sets that made stored fits, and were not used to make them again.
  std::set<std::string> unused_sets;
};

/// Makes again a share of each cell's fits, at least one, spread evenly over its replications. Each
/// is made on its stored instruction set, unless the processor lacks it or a set is held.
Verification verify_results(const std::filesystem::path& path, Catalog catalog,
                            std::optional<Study> study, double share, int threads);

}  // namespace bundlesim
