#include "model/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <string_view>
#include <system_error>

namespace bundlesim {
namespace {

void require_answer(const std::filesystem::path& path, const std::error_code& error) {
  if (error && error != std::errc::no_such_file_or_directory) {
    throw FileError(path, "cannot reach the file", error.value());
  }
}

}  // namespace

FileError::FileError(const std::filesystem::path& path, const std::string& attempt, int code)
    : InputError(path.string(), attempt + ": " + std::generic_category().message(code)),
      code_(code) {}

std::filesystem::file_status status_of(const std::filesystem::path& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  require_answer(path, error);
  return status;
}

std::filesystem::file_status link_status_of(const std::filesystem::path& path) {
  std::error_code error;
  const auto status = std::filesystem::symlink_status(path, error);
  require_answer(path, error);
  return status;
}

bool same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  // The library refuses to compare pipes and devices, which hold nothing to lose.
  const auto holds_data = [](const std::filesystem::file_status& status) {
    return exists(status) && !is_other(status);
  };
  if (!holds_data(status_of(a)) || !holds_data(status_of(b))) return false;
  std::error_code error;
  const bool same = std::filesystem::equivalent(a, b, error);
  require_answer(a, error);
  return same;
}

bool is_hdf5_file(const std::filesystem::path& path) {
  constexpr std::string_view kSignature = "\x89HDF";
  if (!is_regular_file(status_of(path))) return false;
  std::string start(kSignature.size(), '\0');
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const bool failed = descriptor < 0 || ::read(descriptor, start.data(), start.size()) < 0;
  const int code = errno;
  if (descriptor >= 0) ::close(descriptor);
  if (failed) throw FileError(path, "cannot read the file", code);
  return start == kSignature;
}

}  // namespace bundlesim
