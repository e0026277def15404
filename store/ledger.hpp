#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "store/output.hpp"
#include "store/stale.hpp"

namespace bundlesim {

/// A run's view of its results file: what is there, and what the run adds. The file is not touched
/// until there is something to add.
class Ledger {
 public:
  /// Throws InputError if the file cannot be written, is in use or holds a conflicting study.
  Ledger(const std::filesystem::path& path, Manifest wanted, const OptionDefaults& defaults = {},
         CellSettings settings = CellSettings::kMustAgree);

  /// The manifest that the file had, if it had fits.
  const std::optional<Manifest>& earlier() const { return earlier_; }
  /// What would have been a conflict but for `CellSettings::kMayDiffer`, or "".
  std::string changed_setting() const;

  /// Everything saved so far.
  Snapshot stored() const;
  /// `use(stored())`, which may be tried more than once.
  template <class Use>
  auto read(const Use& use) const {
    return retry_if_stale([&] { return use(stored()); });
  }

  /// Writes the manifest, which must come before the first `save`.
  void open();
  /// The rows count cells by their position in the wanted manifest.
  void save(FitBatch batch);
  /// Lowers the planned replications of each wanted cell, though not below what the file has.
  void end_cells_at(const std::vector<std::int64_t>& replications);
  /// Leaves one file and no parts.
  void consolidate();

 private:
  std::optional<Manifest> read_earlier(const OptionDefaults& defaults, CellSettings settings) const;
  /// Unless the file has the united manifest and at most so many parts.
  void rewrite_unless_tidy(std::size_t parts);

  std::filesystem::path path_;
  Output output_;
  Manifest wanted_;
  std::optional<Manifest> earlier_;
  std::optional<Manifest> on_disk_;
  Manifest united_;
  bool opened_ = false;
};

}  // namespace bundlesim
