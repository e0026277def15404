#pragma once

#include <filesystem>
#include <vector>

#include "store/output.hpp"

namespace bundlesim {

/// Puts every fit of the inputs, and of `out` if it exists, into `out`. The inputs may overlap
/// where they agree, and a fit gives way to one of a later revision. Throws InputError, and changes
/// nothing, if two disagree on a fit or hold different studies.
void merge_results(std::vector<std::filesystem::path> inputs, const std::filesystem::path& out,
                   const OptionDefaults& defaults = {}, const Say& say = {});

}  // namespace bundlesim
