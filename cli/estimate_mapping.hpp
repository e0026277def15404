#pragma once

#include <string>
#include <vector>

#include "applied/dataset.hpp"
#include "cli/commands.hpp"

namespace bundlesim::cli {

/// The flags of `estimate` that say which column plays which part.
struct MappingFlags {
  std::string file;
  /// What needs no parsing, but that its lists are yet to be split at commas.
  Mapping plain;
  std::vector<std::string> goods;
  std::vector<std::string> bundles;
  std::vector<std::string> categories;
  std::string sign;
  std::vector<std::string> bundle_signs;
  std::string slopes;
  std::string decimal;
  std::vector<std::string> missing;
  std::vector<std::string> valid;
  std::vector<std::string> chosen;
  std::vector<std::string> bases;
};

void add_mapping_options(CLI::App& command, MappingFlags& flags);

/// The mapping of the file, in which each flag that is given replaces its field.
Mapping mapping_of(const MappingFlags& flags);

/// The data of the file at `path`, read as the flags say.
Dataset dataset_of(const std::string& path, const MappingFlags& flags);

}  // namespace bundlesim::cli
