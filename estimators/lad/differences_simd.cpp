#include <algorithm>

#include "estimators/lad/differences.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/lad/differences_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/numeric/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

// Each of these is half the loss of predicting that a rise is at least zero, given its negative.

struct PlainLoss {
  HWY_INLINE FloatVector operator()(FloatVector fall) const {
    const Floats d;
    const auto at_zero = hn::IfThenElseZero(hn::Eq(fall, hn::Zero(d)), hn::Set(d, 0.5F));
    return hn::IfThenElse(hn::Gt(fall, hn::Zero(d)), hn::Set(d, 1), at_zero);
  }
};

/// Half of |1 − Δp| + |Δp| − 1, which also charges a fitted Δp above 1.
template <bool kBeyondOne>
struct DebiasedLoss {
  HWY_INLINE FloatVector operator()(FloatVector fall) const {
    const Floats d;
    return hn::Max(kBeyondOne ? hn::Max(fall, hn::Sub(hn::Set(d, -1), fall)) : fall, hn::Zero(d));
  }
};

/// A column, which a `step` of 0 reads in one place.
struct Strided {
  const float* values;
  int step;
};

/// Writes, or adds, the losses of predicting that `high` is at least `low`.
template <bool kAdds, class HalfLoss>
void write_losses(Strided high, Strided low, const float* units, int count, std::uint32_t* out) {
  const Floats d;
  const Words du;
  // A loss is under 2^23, so adding that leaves it in the low bits. NearestInt costs more.
  const auto shift = hn::Set(d, 0x1p23F);
#pragma GCC unroll 2
  for (int i = 0; i < count; i += kWidth) {
    const auto fall =
        hn::Sub(hn::LoadU(d, low.values + i * low.step), hn::LoadU(d, high.values + i * high.step));
    const auto loss = hn::Mul(HalfLoss()(fall), hn::Load(d, units + i));
    const auto whole = hn::Xor(hn::BitCast(du, hn::Add(loss, shift)), hn::BitCast(du, shift));
    hn::StoreU(kAdds ? hn::Add(whole, hn::LoadU(du, out + i)) : whole, du, out + i);
  }
}

template <bool kAdds>
auto loss_writer(const LadRows& rows) {
  if (rows.loss == LadLoss::kPlain) return &write_losses<kAdds, PlainLoss>;
  return rows.beyond_one ? &write_losses<kAdds, DebiasedLoss<true>>
                         : &write_losses<kAdds, DebiasedLoss<false>>;
}

void append_differences_simd(const LadRows& rows, int base, int base_step, int first, int count,
                             Tile& tile) {
  const Floats d;
  for (int column = 0; column < rows.z.count(); ++column) {
    const float* z = rows.z[column] + first;
    const float* own = rows.z[column] + base;
    float* out = tile.z(column) + tile.count;
#pragma GCC unroll 4
    for (int i = 0; i < count; i += kWidth)
      hn::StoreU(hn::Sub(hn::LoadU(d, z + i), hn::LoadU(d, own + i * base_step)), d, out + i);
  }
  // For each pair, the units of loss in half a unit of the criterion.
  const float each = 2 * rows.scale;
  alignas(64) float units[Tile::kStride];
  for (int i = 0; i < count; i += kWidth) {
    const auto times = hn::Mul(hn::LoadU(d, rows.counts[0] + first + i),
                               hn::LoadU(d, rows.counts[0] + base + i * base_step));
    hn::Store(hn::Mul(times, hn::Set(d, each)), d, units + i);
  }
  for (int rule = 0; rule < static_cast<int>(rows.predictions.size()); ++rule) {
    std::uint32_t* out = tile.loss(rule) + tile.count;
    if (rows.predictions[rule].empty()) {
      for (int i = 0; i < count; ++i)
        out[i] = rows.charge * static_cast<std::int32_t>(units[i] * (1 / each));
    }
    auto write = loss_writer<false>(rows);
    for (const Prediction prediction : rows.predictions[rule]) {
      const Strided later{rows.p[prediction.choice] + first, 1};
      const Strided earlier{rows.p[prediction.choice] + base, base_step};
      write(prediction.sign > 0 ? later : earlier, prediction.sign > 0 ? earlier : later, units,
            count, out);
      write = loss_writer<true>(rows);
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
