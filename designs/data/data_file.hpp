#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "model/json.hpp"
#include "readers/table.hpp"

namespace bundlesim {

/// The data file of a design, read once for the design and all its variants.
struct DataFile {
  /// Absolute.
  std::filesystem::path path;
  std::string hash;
  DataTable table;
};

/// That of the file's bytes, in 16 hexadecimal digits.
std::string data_file_hash(const std::filesystem::path& path);

/// The "file", from `folder`, and "sheet" of a design's "data". Throws InputError if it is missing
/// or unreadable, or if it does not have the "hash" that is stated.
std::shared_ptr<const DataFile> read_data_file(const JsonNode& data,
                                               const std::filesystem::path& folder);

}  // namespace bundlesim
