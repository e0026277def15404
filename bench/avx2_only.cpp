// Loaded into a program before it starts, this keeps its kernels off AVX-512, as --simd does. It
// works through Highway's shared library, so it serves the programs of commits without that flag.

#include <hwy/targets.h>

#if HWY_ARCH_X86
// Better targets have lower bits.
[[gnu::constructor]] static void avx2_only() {
  const int64_t allowed = hwy::SupportedTargets() & ~(HWY_AVX2 - 1);
  hwy::SetSupportedTargetsForTest(allowed);
  hwy::GetChosenTarget().Update(allowed);
}
#endif
