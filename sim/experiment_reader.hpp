#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "sim/study.hpp"
#include "sim/study_sources.hpp"

namespace bundlesim {

/// Text that can be stored and shown: no control characters but tabs and line breaks.
std::string read_plain_text(const JsonNode& node, std::size_t max_bytes);

/// Expands a study's list of experiments over its constants and sample sizes.
std::vector<Experiment> read_experiments(const JsonNode& list, const StudySources& sources);

}  // namespace bundlesim
