#pragma once

#include <string>

#include "store/census.hpp"

namespace bundlesim::cli {

/// Such as "1,200 of 3,600 fits (33%), 2 failed".
std::string fits_line(const CellCount& count);

/// A line for the missing shards and one for the unfinished, as sbatch --array takes them.
std::string shard_lines(const Census& census);

/// The warnings of the file's cells, and those of its revisions with the command that mends them.
std::string warning_lines(const Census& census, const std::string& path);

}  // namespace bundlesim::cli
