#pragma once

#include <string>

namespace bundlesim {

/// The instruction set that the kernels use on this machine, such as AVX2.
std::string simd_target();

}  // namespace bundlesim
