#pragma once

#include <string>
#include <vector>

namespace bundlesim {

/// The instruction set that the kernels now run on, such as AVX2. A kernel is asked.
std::string simd_target();

/// The sets that both this build and this processor have, the best first.
std::vector<std::string> simd_targets();

/// Holds every kernel of the process to one of those. Case and hyphens are ignored. Returns false,
/// and changes nothing, for any other name. No fit may be running.
bool hold_simd_target(const std::string& name);
bool simd_is_held();

}  // namespace bundlesim
