#pragma once

#include <filesystem>
#include <string>

#include "model/error.hpp"

/// Questions about files. Only ENOENT means that a file is absent. Any other failure is a
/// FileError, since taking it for an answer could get a file overwritten.
namespace bundlesim {

/// The system would not read a file, or say anything of it.
class FileError : public InputError {
 public:
  /// `code` is an errno, and `attempt` such as "cannot read the file".
  FileError(const std::filesystem::path& path, const std::string& attempt, int code);
  int code() const { return code_; }

 private:
  int code_;
};

/// That of the file to which the path leads, through any links.
std::filesystem::file_status status_of(const std::filesystem::path& path);
/// The same, except that a link stands for itself.
std::filesystem::file_status link_status_of(const std::filesystem::path& path);

/// False if either is absent.
bool same_file(const std::filesystem::path& a, const std::filesystem::path& b);

/// Whether it is a regular file that starts as HDF5 does, and so as a results file does.
bool is_hdf5_file(const std::filesystem::path& path);

}  // namespace bundlesim
