#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "sim/study.hpp"

namespace bundlesim {

/// Text that can be stored and shown: no control characters but tabs and line breaks.
std::string read_plain_text(const JsonNode& node, std::size_t max_bytes);

/// Expands a study's list of experiments over its constants and sample sizes.
std::vector<Experiment> read_experiments(const JsonNode& list, const Catalog& catalog,
                                         const std::filesystem::path& folder);

}  // namespace bundlesim
