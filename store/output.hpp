#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "store/manifest.hpp"
#include "store/parts_folder.hpp"
#include "store/snapshot.hpp"

namespace bundlesim {

/// Hears a sentence for the user.
using Say = std::function<void(const std::string&)>;

/// A results file that this process alone may write. An HDF5 file killed in mid-write is often
/// unreadable, so none is ever changed: each is written as a draft, synced and renamed, and only
/// then are the files removed that it replaces. A failed write throws std::system_error, and
/// leaves what was saved before. Fits that no longer belong to the file move to FILE.h5.old/.
class Output {
 public:
  /// Throws InputError if the file cannot be written or is in use.
  explicit Output(std::filesystem::path path, Say say = {});

  const std::filesystem::path& path() const { return path_; }
  /// Whether there was a file when this object took the lock. An empty one counts as none.
  bool existed() const { return existed_; }

  /// Saves the fits in a new part. Their rows count cells by position in `cells`, which must all
  /// be in the file's manifest.
  void save(FitBatch batch, const std::vector<StoredCell>& cells);

  /// Replaces the results file by one with this manifest, and with the fits of `sources` for its
  /// cells. Then removes the parts, which `sources` must include. It drops the fits of the keys in
  /// `given_up`, and no others.
  void rewrite(const Manifest& manifest, const Snapshot& sources,
               const std::set<std::string>& given_up = {});

  /// Writes such a file among the old ones, and returns its name.
  std::filesystem::path keep_copy(const Manifest& manifest, const Snapshot& sources);

  /// Copies fits into a file that is no part, and that lasts as long as this object.
  std::filesystem::path scratch(const Snapshot& sources, const std::vector<StoredCell>& cells);

 private:
  struct Part {
    std::filesystem::path path;
    /// How often its fits have been merged.
    int level = 0;
  };
  using Fill = std::function<void(TableWriter&)>;

  std::filesystem::path next_name(const char* extension);
  std::filesystem::path write_draft(const Fill& fill);
  void publish(const Fill& fill, const std::filesystem::path& name);
  [[noreturn]] void fail(std::error_code error);
  void add_part(const Fill& fill, int level);
  void set_aside(const std::vector<std::filesystem::path>& strays);

  std::filesystem::path path_;
  Say say_;
  OutputLock lock_;
  bool existed_;
  /// Those written by this object, oldest first.
  std::vector<Part> parts_;
  std::int64_t names_used_ = 0;
};

}  // namespace bundlesim
