#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "store/output.hpp"

namespace bundlesim {

/// A run's view of its results file: what is there, and what the run adds. The file is not touched
/// until there is something to add.
class Ledger {
 public:
  /// Throws InputError if the file cannot be written, is in use or holds a conflicting study.
  Ledger(const std::filesystem::path& path, Manifest wanted);

  /// The manifest that the file had, if it had fits.
  const std::optional<Manifest>& earlier() const { return earlier_; }
  /// Everything saved so far.
  Snapshot stored() const;

  /// Writes the manifest, which must come before the first `save`.
  void open();
  /// The rows count cells by their position in the wanted manifest.
  void save(FitBatch batch);
  /// Lowers the planned replications of each wanted cell, though not below what the file has.
  void end_cells_at(const std::vector<std::int64_t>& replications);
  /// Leaves one file and no parts.
  void consolidate();

 private:
  void rewrite();

  std::filesystem::path path_;
  Output output_;
  Manifest wanted_;
  std::optional<Manifest> earlier_;
  std::optional<Manifest> on_disk_;
  Manifest united_;
  bool opened_ = false;
};

}  // namespace bundlesim
