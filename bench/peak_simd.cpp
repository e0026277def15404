#include "bench/peak.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/peak_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bundlesim::bench::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

double burst() {
  constexpr int kChains = 12;
  constexpr int kRounds = 10'000'000;
  const hn::CappedTag<float, 16> d;
  volatile float opaque = 0.5F;  // Keeps the compiler from working the result out.
  const auto factor = hn::Set(d, opaque);
  hn::Vec<decltype(d)> chains[kChains];
  for (auto& chain : chains) chain = hn::Set(d, opaque);
  for (int round = 0; round < kRounds; ++round) {
    for (auto& chain : chains) chain = hn::MulAdd(chain, factor, factor);
  }
  for (const auto& chain : chains) opaque = hn::GetLane(hn::SumOfLanes(d, chain));
  return 1.0 * kChains * kRounds * static_cast<double>(hn::Lanes(d));
}

}  // namespace bundlesim::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim::bench {

HWY_EXPORT(burst);

double multiply_add_burst() { return HWY_DYNAMIC_DISPATCH(burst)(); }

}  // namespace bundlesim::bench
#endif
