#pragma once

#include <filesystem>
#include <vector>

/// FILE.h5.parts/ holds what a run has saved but not yet put into FILE.h5, and the run's lock.
namespace bundlesim {

std::filesystem::path parts_folder(const std::filesystem::path& results);

/// The finished parts, by name.
std::vector<std::filesystem::path> list_parts(const std::filesystem::path& results);

/// A name with this extension that is not yet taken in FILE.h5.old/, which keeps the fits that no
/// longer belong to FILE.h5. Makes that folder.
std::filesystem::path name_among_old(const std::filesystem::path& results, const char* extension);

/// Whether a live process holds the lock.
bool is_being_written(const std::filesystem::path& results);

/// The sole right to write a results file. The kernel frees it when the process dies.
class OutputLock {
 public:
  /// Creates the folders. Throws InputError if it cannot, or if another process has the lock.
  explicit OutputLock(const std::filesystem::path& results);
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;
  /// Removes the folder too, unless parts remain.
  ~OutputLock();

  const std::filesystem::path& folder() const { return folder_; }
  /// Removes what was left half written.
  void remove_drafts() const;

 private:
  std::filesystem::path folder_;
  int descriptor_ = -1;
};

/// Gives a complete file its name, such that a crash or a power cut leaves the old file or the new.
std::error_code publish_file(const std::filesystem::path& draft, const std::filesystem::path& name);

}  // namespace bundlesim
