#include "estimators/simd.hpp"

#include <hwy/targets.h>

namespace bundlesim {

std::string simd_target() {
  const std::int64_t best = hwy::SupportedAndGeneratedTargets().front();
  return best == HWY_AVX3 ? "AVX-512" : hwy::TargetName(best);
}

}  // namespace bundlesim
