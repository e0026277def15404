#pragma once

#include <filesystem>

#include "model/results.hpp"
#include "store/manifest.hpp"

namespace bundlesim {

/// Everything saved so far under this name, whether its run is finished, under way or dead.
/// Throws InputError if the file is missing, not ours, damaged, or of a newer format.
BUNDLESIM_API Results read_results(const std::filesystem::path& path);

/// Only the cells of `wanted`, each up to its planned replications.
BUNDLESIM_API Results read_results(const std::filesystem::path& path, const Manifest& wanted);

}  // namespace bundlesim
