#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <set>
#include <vector>

#include "store/manifest.hpp"
#include "store/table.hpp"

namespace bundlesim {

using FitVisitor = std::function<void(const StoredFit&)>;

/// Open tables, read as one in constant memory. Their files never change, so it stays whole
/// whatever a run does meanwhile.
class Snapshot {
 public:
  /// Adds a results file with its parts, and returns its manifest. Throws InputError if the file
  /// is missing, not ours, damaged or of a newer format.
  Manifest add_results(const std::filesystem::path& path);
  /// The same without the manifest.
  void add_tables(const std::filesystem::path& path);
  void add_table(const std::filesystem::path& path);

  /// The fits of the cell, counted once for each table that holds them.
  std::int64_t fits_at_most(const StoredCell& cell) const;

  /// Visits the cell's replications from `first` to `last` in order, each once, and each in the
  /// latest revision that any table has; a failure of the machine gives way to any other fit.
  /// Throws InputError if two tables disagree on the fit that is visited.
  void scan(const StoredCell& cell, const FitVisitor& visit, std::int64_t first = 1,
            std::int64_t last = UINT32_MAX) const;

  /// Writes these cells, with the fits of all but those whose keys are in `emptied`.
  void copy_to(TableWriter& table, const std::vector<StoredCell>& cells,
               const std::set<std::string>& emptied = {}) const;

 private:
  std::vector<std::unique_ptr<TableReader>> tables_;
};

}  // namespace bundlesim
