#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "model/json.hpp"
#include "model/registry.hpp"

namespace bundlesim {

/// The design that a node stands for: a name in the registry, a path from `folder` that ends in
/// .json, or an object. A user's design is checked in full, and tried on a small sample.
///
/// The `definition()` of a design written in JSON is itself such an object, and needs no other
/// file but its data.
std::shared_ptr<const Design> resolve_design(const JsonNode& node, const Registry<Design>& designs,
                                             const std::filesystem::path& folder);

/// The design's definition, with the full path of its data file if it has one.
std::string located_definition(const Design& design);

/// The design of a stored definition. Its data file may be in any of `folders`.
std::shared_ptr<const Design> restore_design(const JsonNode& definition,
                                             const Registry<Design>& designs,
                                             const std::vector<std::filesystem::path>& folders);

/// The design in a file that is already parsed.
std::shared_ptr<const Design> read_design_file(const JsonNode& root,
                                               const Registry<Design>& designs);

/// The design that an argument of a command stands for: a name or a path.
std::shared_ptr<const Design> find_design(const std::string& argument,
                                          const Registry<Design>& designs);

}  // namespace bundlesim
