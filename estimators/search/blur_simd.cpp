#include <algorithm>
#include <array>

#include "estimators/search/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/search/blur_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/search/signs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

constexpr int kBlock = 256;

/// One index of a block of pairs. Side 0 is "not above zero" and side 1 "not below".
struct BlurredIndex {
  /// The share of the box on each side.
  alignas(64) float share[2][kBlock + kLanes];
  /// The derivative of the loss by each of those shares.
  alignas(64) float pull[2][kBlock + kLanes];
  /// The derivative of side 1's share by the index.
  alignas(64) float slope[kBlock];
};

/// With t running from −1 to 1 over the index's range in the box, its share above zero is the
/// smooth step (2 + 3t − t³) / 4.
void blur_index(const float* z, const std::vector<int>& coefficients, const Box& box, int count,
                BlurredIndex& index) {
  const Floats d;
  float* centres = index.share[0];
  float* radii = index.share[1];
  constexpr float kLeastRadius = 1e-20F;
  index_over_box(z, coefficients, box, count, 0, kLeastRadius, centres, radii);
  const auto one = hn::Set(d, 1);
  for (int i = 0; i < count; i += kWidth) {
    const auto radius = hn::Load(d, radii + i);
    const auto inverse = hn::Div(one, radius);
    const auto t = hn::Min(hn::Max(hn::Mul(hn::Load(d, centres + i), inverse), hn::Neg(one)), one);
    const auto square = hn::Mul(t, t);
    const auto tilt = hn::Mul(t, hn::NegMulAdd(square, hn::Set(d, 0.25F), hn::Set(d, 0.75F)));
    // An index that is zero throughout the box is on both sides.
    const auto tied = hn::And(hn::Eq(t, hn::Zero(d)), hn::Eq(radius, hn::Set(d, kLeastRadius)));
    const auto half = hn::IfThenElse(tied, one, hn::Set(d, 0.5F));
    hn::Store(hn::Sub(half, tilt), d, index.share[0] + i);
    hn::Store(hn::Add(half, tilt), d, index.share[1] + i);
    const auto slope = hn::Mul(hn::Sub(one, square), hn::Mul(inverse, hn::Set(d, 0.75F)));
    hn::Store(hn::IfThenZeroElse(tied, slope), d, index.slope + i);
    for (float* pull : index.pull) hn::Store(hn::Zero(d), d, pull + i);
  }
}

/// Returns the sum of a rule's losses, each times its shares, and adds to the shares' pulls. A
/// kFactors above 0 is their number, known at compile time.
template <int kFactors>
float blur_rule(const std::uint32_t* losses, int count, int factors, const float* const* all_shares,
                float* const* all_pulls) {
  const Floats d;
  const hn::RebindToSigned<Floats> di;
  if (kFactors > 0) factors = kFactors;
  // Copies, which a store cannot alter, stay in registers.
  constexpr int kMost = kFactors > 0 ? kFactors : kMaxIndices;
  const float* shares[kMost];
  float* pulls[kMost];
  std::copy_n(all_shares, factors, shares);
  std::copy_n(all_pulls, factors, pulls);
  auto sum = hn::Zero(d);
  for (int i = 0; i < count; i += kWidth) {
    FloatVector before[kMost];
    FloatVector share[kMost];
    auto product = hn::ConvertTo(d, hn::BitCast(di, hn::Load(Words(), losses + i)));
#pragma GCC unroll 3
    for (int f = 0; f < factors; ++f) {
      before[f] = product;
      share[f] = hn::Load(d, shares[f] + i);
      product = hn::Mul(product, share[f]);
    }
    sum = hn::Add(sum, product);
    auto after = hn::Set(d, 1);
#pragma GCC unroll 3
    for (int f = factors - 1; f >= 0; --f) {
      hn::Store(hn::MulAdd(before[f], after, hn::Load(d, pulls[f] + i)), d, pulls[f] + i);
      after = hn::Mul(after, share[f]);
    }
  }
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

void add_gradient(const float* z, const std::vector<int>& coefficients, int count,
                  BlurredIndex& index, Point& gradient) {
  const Floats d;
  for (int i = 0; i < count; i += kWidth) {
    const auto pull = hn::Sub(hn::Load(d, index.pull[1] + i), hn::Load(d, index.pull[0] + i));
    hn::Store(hn::Mul(pull, hn::Load(d, index.slope + i)), d, index.slope + i);
  }
  for (const int coefficient : coefficients) {
    z += Tile::kStride;
    auto sum = hn::Zero(d);
    for (int i = 0; i < count; i += kWidth) {
      sum = hn::Add(sum, hn::Mul(hn::Load(d, z + i), hn::Load(d, index.slope + i)));
    }
    gradient[coefficient] += hn::GetLane(hn::SumOfLanes(d, sum));
  }
}

void add_blurred_simd(const SignModel& model, const Tile& tile, const Box& box, Blurred& total) {
  std::array<BlurredIndex, kMaxIndices> blurred;
  const int indices = model.indices();
  for (int first = 0; first < tile.count; first += kBlock) {
    const int count = std::min(kBlock, tile.count - first);
    std::array<const float*, kMaxIndices + 1> z{tile.z(0) + first};
    for (int k = 0; k < indices; ++k) {
      blur_index(z[k], model.coefficients[k], box, count, blurred[k]);
      z[k + 1] = z[k] + (1 + model.coefficients[k].size()) * Tile::kStride;
    }
    for (int rule = 0; rule < model.rule_count(); ++rule) {
      const float* shares[kMaxIndices];
      float* pulls[kMaxIndices];
      int factors = 0;
      for (int k = 0; k < indices; ++k) {
        if ((model.rules[rule] & (above_zero(k) | below_zero(k))) == 0) continue;
        const int side = (model.rules[rule] & above_zero(k)) != 0 ? 0 : 1;
        shares[factors] = blurred[k].share[side];
        pulls[factors++] = blurred[k].pull[side];
      }
      const auto add = factors == 3 ? blur_rule<3> : blur_rule<0>;
      total.loss += add(tile.loss(rule) + first, count, factors, shares, pulls);
    }
    for (int k = 0; k < indices; ++k) {
      add_gradient(z[k], model.coefficients[k], count, blurred[k], total.gradient);
    }
  }
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(add_blurred_simd);

void add_blurred(const SignModel& model, const Tile& tile, const Box& box, Blurred& total) {
  HWY_DYNAMIC_DISPATCH(add_blurred_simd)(model, tile, box, total);
}

}  // namespace bundlesim
#endif
