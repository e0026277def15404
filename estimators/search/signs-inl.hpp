// Included once for each SIMD target, hence Highway's toggling guard.
#if defined(BUNDLESIM_SIGNS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BUNDLESIM_SIGNS_INL
#undef BUNDLESIM_SIGNS_INL
#else
#define BUNDLESIM_SIGNS_INL
#endif

#include <hwy/highway.h>

#include "estimators/search/tile.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using Words = hn::RebindToUnsigned<Floats>;
using FloatVector = hn::Vec<Floats>;
using WordVector = hn::Vec<Words>;

HWY_INLINE WordVector bit_where(hn::Mask<Floats> mask, Signs bit) {
  return hn::IfThenElseZero(hn::RebindMask(Words(), mask), hn::Set(Words(), bit));
}

HWY_INLINE hn::Mask<Words> shows_none(WordVector signs, Signs rule) {
  return hn::Eq(hn::And(signs, hn::Set(Words(), rule)), hn::Zero(Words()));
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
