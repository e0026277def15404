#include "estimators/matching/jumps.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/matching/jumps_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t pack_jumps_simd(const Pairs& pairs, const Range& range, double scale, int unit_bits,
                            std::uint64_t* HWY_RESTRICT words) {
  const hn::CappedTag<double, kLanes> d;
  const hn::RebindToUnsigned<decltype(d)> du;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto lower = hn::Set(d, range.lower);
  const auto upper = hn::Set(d, range.upper);
  const double* level = pairs.z[0];
  const double* slope = pairs.z[1];
  constexpr std::uint64_t kOutside = Jumps::kTied;  // No jump is tied yet.
  std::size_t size = 0;
  for (const Pairs::Run& run : pairs.runs) {
    const auto own_level = hn::Set(d, level[run.chooser]);
    const auto own_slope = hn::Set(d, slope[run.chooser]);
    auto units = hn::Iota(du, (static_cast<std::uint64_t>(run.chooser) << unit_bits) + run.first);
    for (int i = 0; i < run.count; i += lanes, units = hn::Add(units, hn::Set(du, lanes))) {
      const auto rise = hn::Sub(own_slope, hn::LoadU(d, slope + run.first + i));
      const auto place = hn::Div(hn::Sub(hn::LoadU(d, level + run.first + i), own_level), rise);
      const auto inside = hn::And(hn::Gt(place, lower), hn::Lt(place, upper));
      // Adding 2^52 leaves the rounded place in the low bits, and the shift drops the exponent.
      const auto rounded = hn::MulAdd(hn::Sub(place, lower), hn::Set(d, scale), hn::Set(d, 0x1p52));
      const auto word =
          hn::Or3(hn::ShiftLeftSame(hn::BitCast(du, rounded), Jumps::kFlagBits + 2 * unit_bits),
                  hn::ShiftLeft<Jumps::kFlagBits>(units),
                  hn::IfThenElseZero(hn::RebindMask(du, hn::Lt(rise, hn::Zero(d))),
                                     hn::Set(du, Jumps::kDown)));
      hn::StoreU(hn::IfThenElse(hn::RebindMask(du, inside), word, hn::Set(du, kOutside)), du,
                 words + size + i);
    }
    // Highway 1.0.3 copies a table at each Compress of 64-bit lanes, which is slower than this.
    for (std::size_t from = size, end = size + run.count; from < end; ++from) {
      const std::uint64_t word = words[from];
      words[size] = word;
      size += word != kOutside ? 1 : 0;
    }
  }
  return size;
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(pack_jumps_simd);

std::size_t pack_jumps(const Pairs& pairs, const Range& range, double scale, int unit_bits,
                       std::uint64_t* words) {
  return HWY_DYNAMIC_DISPATCH(pack_jumps_simd)(pairs, range, scale, unit_bits, words);
}

}  // namespace bundlesim
#endif
