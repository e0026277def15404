#include <algorithm>

#include "estimators/lad/differences.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/lad/differences_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/numeric/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

/// Half the loss of predicting that `rise` is at least zero. For the debiased loss, it is half of
/// |1 − Δp| + |Δp| − 1, which also charges a fitted Δp above 1.
HWY_INLINE FloatVector half_loss(LadLoss loss, FloatVector rise) {
  const Floats d;
  if (loss == LadLoss::kDebiased) {
    return hn::Max(hn::Max(hn::Neg(rise), hn::Sub(rise, hn::Set(d, 1))), hn::Zero(d));
  }
  const auto at_zero = hn::IfThenElseZero(hn::Eq(rise, hn::Zero(d)), hn::Set(d, 0.5F));
  return hn::IfThenElse(hn::Lt(rise, hn::Zero(d)), hn::Set(d, 1), at_zero);
}

void append_differences_simd(const LadRows& rows, int base, int base_step, int first, int count,
                             Tile& tile) {
  const Floats d;
  const Words du;
  for (int column = 0; column < rows.z.count(); ++column) {
    const float* z = rows.z[column] + first;
    const float* own = rows.z[column] + base;
    float* out = tile.z(column) + tile.count;
    for (int i = 0; i < count; i += kWidth)
      hn::StoreU(hn::Sub(hn::LoadU(d, z + i), hn::LoadU(d, own + i * base_step)), d, out + i);
  }
  alignas(64) float times[Tile::kStride];
  for (int i = 0; i < count; i += kWidth) {
    hn::Store(hn::Mul(hn::LoadU(d, rows.counts[0] + first + i),
                      hn::LoadU(d, rows.counts[0] + base + i * base_step)),
              d, times + i);
  }
  const LadLoss loss = rows.loss;
  for (int rule = 0; rule < static_cast<int>(rows.predictions.size()); ++rule) {
    std::uint32_t* out = tile.loss(rule) + tile.count;
    if (rows.predictions[rule].empty()) {
      for (int i = 0; i < count; ++i) out[i] = rows.charge * static_cast<std::int32_t>(times[i]);
    }
    bool added = false;
    for (const Prediction prediction : rows.predictions[rule]) {
      const float* p = rows.p[prediction.choice] + first;
      const float* own = rows.p[prediction.choice] + base;
      const auto scale = hn::Set(d, 2 * rows.scale);
      for (int i = 0; i < count; i += kWidth) {
        const auto rise = hn::Mul(hn::Sub(hn::LoadU(d, p + i), hn::LoadU(d, own + i * base_step)),
                                  hn::Set(d, prediction.sign));
        const auto units = hn::Mul(half_loss(loss, rise), hn::Mul(scale, hn::Load(d, times + i)));
        // A loss is under 2^23, so adding that leaves it in the low bits. NearestInt costs more.
        const auto shift = hn::Set(d, 0x1p23F);
        const auto whole = hn::Xor(hn::BitCast(du, hn::Add(units, shift)), hn::BitCast(du, shift));
        hn::StoreU(added ? hn::Add(whole, hn::LoadU(du, out + i)) : whole, du, out + i);
      }
      added = true;
    }
  }
  tile.count += count;
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(append_differences_simd);

void append_differences(const LadRows& rows, int base, int base_step, int first, int count,
                        Tile& tile) {
  HWY_DYNAMIC_DISPATCH(append_differences_simd)(rows, base, base_step, first, count, tile);
}

}  // namespace bundlesim
#endif
