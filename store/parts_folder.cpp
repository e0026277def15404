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

#include "model/error.hpp"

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
  std::error_code error;
  const fs::path target = fs::is_symlink(path, error) ? fs::canonical(path, error) : path;
  return error ? path : target;
}

/// Returns 0 or the error.
int sync_to_disk(const fs::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor >= 0 && ::fsync(descriptor) == 0 ? 0 : errno;
  if (descriptor >= 0) ::close(descriptor);
  return error;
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
    throw InputError(folder.string(), "cannot read the folder: " + error.message());
  }
  return parts;
}

bool is_being_written(const fs::path& results) {
  const int descriptor = ::open((parts_folder(results) / kLockName).c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool held = ::flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  ::close(descriptor);
  return held;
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
    if (error) throw InputError(results.string(), "cannot write here: " + error.message());
    if (descriptor_ < 0) continue;
    // Some cluster file systems have no locks. A run there goes ahead without one.
    const bool taken = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
    if (taken && still_named(descriptor_, name)) return;
    ::close(descriptor_);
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
  // Not every file system can sync a folder, and the file is whole either way.
  if (error == 0) sync_to_disk(fs::absolute(target).parent_path());
  return {error, std::generic_category()};
}

}  // namespace bundlesim
