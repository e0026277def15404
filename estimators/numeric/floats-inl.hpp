// Included once for each SIMD target, hence Highway's toggling guard.
#if defined(BUNDLESIM_FLOATS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BUNDLESIM_FLOATS_INL
#undef BUNDLESIM_FLOATS_INL
#else
#define BUNDLESIM_FLOATS_INL
#endif

#include <hwy/highway.h>

#include "estimators/numeric/columns.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using FloatVector = hn::Vec<Floats>;
using Words = hn::RebindToUnsigned<Floats>;
using WordVector = hn::Vec<Words>;
constexpr int kWidth = hn::MaxLanes(Floats());

/// 2^x in floats, for |x| ≤ 120, to a relative error of 3e-7. It is half the cost of Highway's
/// Exp, since it leaves the range to the caller.
template <class D, class V>
HWY_INLINE V exp2_in_range(D d, V x) {
  // Adding 1.5 · 2^23 rounds x to a whole number, which then stands in the low bits.
  const V magic = hn::Set(d, 12582912.0F);
  const V shifted = hn::Add(x, magic);
  const V fraction = hn::Sub(x, hn::Sub(shifted, magic));
  // The minimax polynomial of 2^f on [−1/2, 1/2].
  V power = hn::Set(d, 1.327647e-3F);
  power = hn::MulAdd(power, fraction, hn::Set(d, 9.675541e-3F));
  power = hn::MulAdd(power, fraction, hn::Set(d, 5.5507133e-2F));
  power = hn::MulAdd(power, fraction, hn::Set(d, 2.4022120e-1F));
  power = hn::MulAdd(power, fraction, hn::Set(d, 6.9314697e-1F));
  power = hn::MulAdd(power, fraction, hn::Set(d, 1.0000001F));
  const hn::RebindToUnsigned<D> du;
  return hn::BitCast(d,
                     hn::Add(hn::BitCast(du, power), hn::ShiftLeft<23>(hn::BitCast(du, shifted))));
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
