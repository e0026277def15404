#pragma once

#include <string>

#include "store/census.hpp"

namespace bundlesim::cli {

/// Such as "1,200 of 3,600 fits (33%), 2 failed".
std::string fits_line(const CellCount& count);

/// A line for the missing shards and one for the unfinished, as sbatch --array takes them.
std::string shard_lines(const Census& census);

}  // namespace bundlesim::cli
