#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "store/manifest.hpp"

namespace bundlesim {

struct CellCount {
  /// Of the replications that the file is meant to hold.
  std::int64_t planned = 0;
  std::int64_t stored = 0;
  std::int64_t failed = 0;
  /// The stored fits by the revision of their estimator.
  std::map<std::uint32_t, std::int64_t> revisions{};
  /// The failed fits that a run will try again.
  std::int64_t transient = 0;

  CellCount& operator+=(const CellCount& other) {
    planned += other.planned;
    stored += other.stored;
    failed += other.failed;
    transient += other.transient;
    for (const auto& [revision, fits] : other.revisions) revisions[revision] += fits;
    return *this;
  }
};

/// How far a results file has come.
struct Census {
  Manifest manifest;
  bool running = false;
  /// For each cell of the manifest.
  std::vector<CellCount> cells;
  CellCount total;
  /// Of a study that was split, the shards (from 1) of which the file has nothing, and those of
  /// which it has only some.
  std::vector<std::int64_t> missing_shards;
  std::vector<std::int64_t> unfinished_shards;
  /// The fits by the instruction set that made them, or under "" where the file does not say.
  std::map<std::string, std::int64_t> instruction_sets;

  bool finished() const { return total.stored >= total.planned; }
};

/// Of `only` those cells, if given. Works during a run, in constant memory.
Census take_census(const std::filesystem::path& path,
                   const std::vector<StoredCell>* only = nullptr);

}  // namespace bundlesim
