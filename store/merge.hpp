#pragma once

#include <filesystem>
#include <vector>

namespace bundlesim {

/// Puts every fit of the inputs, and of `out` if it exists, into `out`. The inputs may overlap
/// where they agree. Throws InputError, and changes nothing, if two disagree on a fit or hold
/// different studies.
void merge_results(std::vector<std::filesystem::path> inputs, const std::filesystem::path& out);

}  // namespace bundlesim
