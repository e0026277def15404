#include "model/inputs.hpp"

#include <cerrno>
#include <mutex>

#include "model/files.hpp"

namespace bundlesim {
namespace {

std::mutex records_mutex;
std::set<std::set<std::string>*> live_records;

bool is_that_input(const std::filesystem::path& output, const std::string& input) try {
  return same_file(output, input);
} catch (const FileError& error) {
  // Results from another machine name inputs in places that are closed to this user.
  if (error.code() == EACCES || error.code() == ENOTDIR) return false;
  throw;
}

}  // namespace

InputRecord::InputRecord() {
  const std::scoped_lock lock(records_mutex);
  live_records.insert(&files_);
}

InputRecord::~InputRecord() {
  const std::scoped_lock lock(records_mutex);
  live_records.erase(&files_);
}

std::set<std::string> InputRecord::files() const {
  const std::scoped_lock lock(records_mutex);
  return files_;
}

void note_input(const std::filesystem::path& path) {
  // Dropping "folder/.." is wrong where the folder is a link, so only the system may do it.
  std::error_code error;
  std::filesystem::path whole = absolute(path, error);
  if (error) whole = path;
  const std::filesystem::path folder = weakly_canonical(whole.parent_path(), error);
  if (!error) whole = folder / whole.filename();
  const std::scoped_lock lock(records_mutex);
  for (std::set<std::string>* files : live_records) files->insert(whole.string());
}

void refuse_input(const std::filesystem::path& output, const std::string& place) {
  if (!exists(status_of(output))) return;
  const std::scoped_lock lock(records_mutex);
  for (const std::set<std::string>* files : live_records) {
    for (const std::string& input : *files) {
      if (!is_that_input(output, input)) continue;
      throw InputError(place, "this would overwrite an input, " + input + "; choose another name");
    }
  }
}

}  // namespace bundlesim
