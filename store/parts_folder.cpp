#include "store/parts_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>
#include <utility>

#include "model/files.hpp"

namespace bundlesim {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLockName = "lock";

std::vector<fs::path> files_ending(const fs::path& folder, const char* extension,
                                   std::error_code& error) {
  std::vector<fs::path> files;
  for (fs::directory_iterator it(folder, error), end; !error && it != end; it.increment(error)) {
    if (it->path().extension() == extension) files.push_back(it->path());
  }
  std::ranges::sort(files);
  return files;
}

/// Through a symbolic link, so that two names of one file share its parts and its lock.
fs::path link_target(const fs::path& path) {
  if (!is_symlink(link_status_of(path)) || !exists(status_of(path))) return path;
  std::error_code error;
  fs::path target = fs::canonical(path, error);
  if (error) throw FileError(path, "cannot follow the link", error.value());
  return target;
}

bool synced(int descriptor) {
#ifdef F_FULLFSYNC
  // On macOS, fsync leaves the data in the drive's cache. Not every file system has this call.
  if (::fcntl(descriptor, F_FULLFSYNC) == 0) return true;
#endif
  return ::fsync(descriptor) == 0;
}

/// Returns 0 or the error.
int sync_to_disk(const fs::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor >= 0 && synced(descriptor) ? 0 : errno;
  if (descriptor >= 0) ::close(descriptor);
  return error;
}

/// Whether the file system lacks the call, as opposed to failing in it.
bool is_unsupported(int error) {
  return error == ENOSYS || error == EOPNOTSUPP || error == EINVAL || error == ENOLCK;
}

bool still_named(int descriptor, const fs::path& name) {
  struct stat held {};
  struct stat named {};
  return ::fstat(descriptor, &held) == 0 && ::stat(name.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

fs::path parts_folder(const fs::path& results) { return link_target(results) += ".parts"; }

std::vector<fs::path> list_parts(const fs::path& results) {
  const fs::path folder = parts_folder(results);
  std::error_code error;
  std::vector<fs::path> parts = files_ending(folder, ".h5", error);
  if (error && error != std::errc::no_such_file_or_directory) {
    throw FileError(folder, "cannot read the folder", error.value());
  }
  return parts;
}

fs::path name_among_old(const fs::path& results, const char* extension) {
  const fs::path folder = link_target(results) += ".old";
  fs::create_directory(folder);
  for (int number = 1;; ++number) {
    const auto name = [&](const char* ending) {
      return folder / (std::to_string(number) + ending);
    };
    if (!exists(status_of(name(".h5"))) && !exists(status_of(name(".parts"))))
      return name(extension);
  }
}

bool is_being_written(const fs::path& results) {
  const fs::path name = parts_folder(results) / kLockName;
  const int descriptor = ::open(name.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor >= 0 && ::flock(descriptor, LOCK_SH | LOCK_NB) == 0 ? 0 : errno;
  if (descriptor >= 0) ::close(descriptor);
  if (error == EWOULDBLOCK) return true;
  if (error == 0 || error == ENOENT || is_unsupported(error)) return false;
  throw FileError(name, "cannot tell whether a run holds the lock", error);
}

OutputLock::OutputLock(const fs::path& results) : folder_(parts_folder(results)) {
  const fs::path name = folder_ / kLockName;
  // Several tries, since `is_being_written` holds the lock for an instant, a killed run takes a
  // moment to die, and a run that ends removes the file that this one may just have opened.
  for (int tries = 0; tries < 25; ++tries) {
    std::error_code error;
    fs::create_directories(folder_, error);
    if (!error) descriptor_ = ::open(name.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (!error && descriptor_ < 0 && errno != ENOENT) error.assign(errno, std::generic_category());
    if (error) throw FileError(results, "cannot write here", error.value());
    if (descriptor_ < 0) continue;
    const int refusal = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    // Some cluster file systems have no locks. A run there goes ahead without one.
    const bool taken = refusal == 0 || is_unsupported(refusal);
    if (taken && still_named(descriptor_, name)) return;
    ::close(std::exchange(descriptor_, -1));
    if (!taken && refusal != EWOULDBLOCK) throw FileError(results, "cannot lock the file", refusal);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  throw InputError(results.string(),
                   "another run is writing this file; wait for it, or choose another --out");
}

OutputLock::~OutputLock() {
  remove_drafts();
  ::unlink((folder_ / kLockName).c_str());
  ::close(descriptor_);
  ::rmdir(folder_.c_str());
}

void OutputLock::remove_drafts() const {
  std::error_code ignored;
  for (const fs::path& draft : files_ending(folder_, ".draft", ignored)) ::unlink(draft.c_str());
}

std::error_code publish_file(const fs::path& draft, const fs::path& name) {
  const fs::path target = link_target(name);
  int error = sync_to_disk(draft);
  if (error == 0 && ::rename(draft.c_str(), target.c_str()) != 0) error = errno;
  if (error != 0) return {error, std::generic_category()};
  // Until the name is on disk, the files that this one replaces must stay. But not every folder
  // can be opened and synced.
  error = sync_to_disk(target.has_parent_path() ? target.parent_path() : ".");
  if (error == EACCES || error == EBADF || error == EROFS || is_unsupported(error)) error = 0;
  return {error, std::generic_category()};
}

}  // namespace bundlesim
