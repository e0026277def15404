#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "store/output.hpp"
#include "store/stale.hpp"

namespace bundlesim {

inline constexpr const char* kAdviceToRecompute =
    "add --recompute-changed to make only that estimator's fits again";

struct LedgerOptions {
  OptionDefaults defaults{};
  CellSettings settings = CellSettings::kMustAgree;
  /// Whether the fits of an estimator whose code has changed give way, and are no conflict.
  bool replace_changed = false;
  Say say{};
};

/// A run's view of its results file: what is there, and what the run adds. The file is not touched
/// until there is something to add.
class Ledger {
 public:
  /// Throws InputError if the file cannot be written, is in use or holds a conflicting study.
  Ledger(const std::filesystem::path& path, Manifest wanted, LedgerOptions options = {});

  /// The same cells, with what has since been learnt of them and of the run.
  void amend(Manifest wanted);
  /// Moves the fits of these cells of `earlier` to a file of their own, and says which.
  void set_aside(const std::function<bool(const StoredCell&)>& outdated);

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
  std::optional<Manifest> read_earlier() const;
  /// Whether the study has other code under the cell's label.
  bool superseded(const StoredCell& older) const;
  /// Unless the file has the united manifest and at most so many parts.
  void rewrite_unless_tidy(std::size_t parts);

  std::filesystem::path path_;
  LedgerOptions options_;
  Output output_;
  Manifest wanted_;
  /// The name and the code of each design's and label's estimator in the study.
  std::map<std::pair<std::string, std::string>, std::pair<std::string, std::string>> codes_;
  std::optional<Manifest> earlier_;
  std::optional<Manifest> on_disk_;
  Manifest united_;
  bool opened_ = false;
};

}  // namespace bundlesim
