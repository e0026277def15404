// Loaded into a program before it starts, this keeps its kernels off AVX-512. It works through
// Highway's shared library, so it serves the program of any commit.

#include <hwy/targets.h>

#if HWY_ARCH_X86
// Better targets have lower bits.
[[gnu::constructor]] static void avx2_only() { hwy::DisableTargets(HWY_AVX2 - 1); }
#endif
