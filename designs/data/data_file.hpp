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

/// The file that `name` names from `folder`. Throws InputError at `name` if it is missing or
/// unreadable, and at `hash`, which may be null, if it has another hash.
std::shared_ptr<const DataFile> read_data_file(const JsonNode& name, const JsonNode* hash,
                                               const std::filesystem::path& folder);

}  // namespace bundlesim
