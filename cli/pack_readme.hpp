#pragma once

#include <string>

#include "model/results.hpp"
#include "sim/packed_study.hpp"

namespace bundlesim::cli {

/// The command that makes a pack's results and exhibits again, in its folder.
std::string remaking_command(const Results& results);

/// What a data editor needs to know of a pack, in Markdown.
std::string pack_readme(const Results& results, const PackedStudy& study, bool has_exhibits);

}  // namespace bundlesim::cli
