// Included once for each SIMD target, hence Highway's toggling guard.
#if defined(BUNDLESIM_SIGNS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BUNDLESIM_SIGNS_INL
#undef BUNDLESIM_SIGNS_INL
#else
#define BUNDLESIM_SIGNS_INL
#endif

#include <algorithm>
#include <cmath>

#include "estimators/numeric/floats-inl.hpp"
#include "estimators/search/tile.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

HWY_INLINE WordVector bit_where(hn::Mask<Floats> mask, Signs bit) {
  return hn::IfThenElseZero(hn::RebindMask(Words(), mask), hn::Set(Words(), bit));
}

HWY_INLINE hn::Mask<Words> shows_none(WordVector signs, Signs rule) {
  return hn::Eq(hn::And(signs, hn::Set(Words(), rule)), hn::Zero(Words()));
}

/// Over a box, the index whose columns start at `z` stays within `radii` of `centres`. The radii
/// are at least `least`, and allow for a relative error of `rounding` in each term.
HWY_INLINE void index_over_box(const float* z, const std::vector<int>& coefficients, const Box& box,
                               int count, float rounding, float least, float* centres,
                               float* radii) {
  const Floats d;
  for (int i = 0; i < count; i += kWidth) {
    const auto value = hn::Load(d, z + i);
    hn::Store(value, d, centres + i);
    hn::Store(hn::MulAdd(hn::Abs(value), hn::Set(d, rounding), hn::Set(d, least)), d, radii + i);
  }
  for (const int coefficient : coefficients) {
    const Range& range = box[coefficient];
    const double size = std::max(std::abs(range.lower), std::abs(range.upper));
    const auto middle = hn::Set(d, static_cast<float>(range.middle()));
    const auto reach = hn::Set(d, static_cast<float>(range.width() / 2 + rounding * size));
    z += Tile::kStride;
    for (int i = 0; i < count; i += kWidth) {
      const auto value = hn::Load(d, z + i);
      hn::Store(hn::MulAdd(value, middle, hn::Load(d, centres + i)), d, centres + i);
      hn::Store(hn::MulAdd(hn::Abs(value), reach, hn::Load(d, radii + i)), d, radii + i);
    }
  }
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
