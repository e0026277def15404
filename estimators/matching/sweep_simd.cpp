#include <algorithm>
#include <array>
#include <cmath>

#include "estimators/matching/sweep.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/matching/sweep_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include <hwy/highway.h>

#include "estimators/numeric/exp2-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

using Floats = hn::CappedTag<float, kLanes>;
using FloatVector = hn::Vec<Floats>;
using Ints = hn::RebindToSigned<Floats>;

HWY_INLINE hn::Vec<Ints> load_counts(const std::uint8_t* counts) {
  return hn::PromoteTo(Ints(), hn::LoadU(hn::Rebind<std::uint8_t, Floats>(), counts));
}

HWY_INLINE FloatVector times_bell(FloatVector product, FloatVector minus_distance) {
  const Floats d;
  return hn::IfThenElseZero(hn::Gt(minus_distance, hn::Set(d, -Sweep::kFar)),
                            hn::Mul(product, exp2_in_range(d, minus_distance)));
}

// Each of these gives one jump's change in the vector of draws from `draw`.

struct PanelChange {
  const std::uint8_t* counts;
  float base;
  float slope;

  HWY_INLINE FloatVector operator()(int draw) const {
    const Floats d;
    return hn::MulAdd(hn::ConvertTo(d, load_counts(counts + draw)), hn::Set(d, slope),
                      hn::Set(d, base));
  }
};

struct PairChange {
  SweepJump jump;

  HWY_INLINE FloatVector operator()(int draw) const {
    const Floats d;
    const auto both = hn::Mul(load_counts(jump.a + draw), load_counts(jump.b + draw));
    return hn::Mul(hn::ConvertTo(d, both), hn::Set(d, jump.change));
  }
};

struct MatchedChange {
  PairChange pair;
  const Sweep& sweep;

  HWY_INLINE FloatVector operator()(int draw) const {
    const Floats d;
    const float* gaps = pair.jump.gaps;
    const float* theta = sweep.theta.data() + draw;
    auto product = pair(draw);
    auto minus_distance = hn::Zero(d);
    for (const int free : sweep.free) {
      auto gap = hn::Set(d, *gaps++);
      for (int k = 0; k < free; ++k, theta += sweep.draws) {
        gap = hn::MulAdd(hn::Set(d, *gaps++), hn::LoadU(d, theta), gap);
      }
      const auto square = hn::Mul(gap, gap);
      minus_distance = hn::Sub(minus_distance, square);
      auto factor = hn::Zero(d);
      for (std::size_t power = sweep.polynomial.size(); power-- > 0;) {
        factor = hn::MulAdd(factor, square, hn::Set(d, sweep.polynomial[power]));
      }
      product = hn::Mul(product, factor);
    }
    return times_bell(product, minus_distance);
  }
};

/// The fast path of two goods with one free coefficient and a kernel of order 2 or 4.
struct TwoGoodsChange {
  PairChange pair;
  std::array<float, 4> gaps;
  const float* beta;
  float curvature;

  HWY_INLINE FloatVector operator()(int draw) const {
    const Floats d;
    const auto theta = hn::LoadU(d, beta + draw);
    const auto first = hn::MulAdd(hn::Set(d, gaps[1]), theta, hn::Set(d, gaps[0]));
    const auto second = hn::MulAdd(hn::Set(d, gaps[3]), theta, hn::Set(d, gaps[2]));
    const auto a = hn::Mul(first, first);
    const auto b = hn::Mul(second, second);
    const auto factor = hn::Mul(hn::MulAdd(a, hn::Set(d, curvature), hn::Set(d, 1)),
                                hn::MulAdd(b, hn::Set(d, curvature), hn::Set(d, 1)));
    return times_bell(hn::Mul(pair(draw), factor), hn::Neg(hn::Add(a, b)));
  }
};

template <class Change>
HWY_INLINE void add_jump(const Change change, bool tied, int draws, float* HWY_RESTRICT sums,
                         float* HWY_RESTRICT peaks) {
  const Floats d;
  for (int draw = 0; draw < draws; draw += static_cast<int>(hn::Lanes(d))) {
    const auto sum = hn::Add(hn::LoadU(d, sums + draw), change(draw));
    hn::StoreU(sum, d, sums + draw);
    if (!tied) hn::StoreU(hn::Max(sum, hn::LoadU(d, peaks + draw)), d, peaks + draw);
  }
}

void sweep_draws_simd(const Sweep& sweep, std::span<const SweepJump> jumps, float* sums,
                      float* peaks) {
  const int draws = sweep.draws;
  std::fill_n(sums, draws, 0.0F);
  std::fill_n(peaks, draws, -HUGE_VALF);
  const bool two_goods = sweep.free.size() == 2 && sweep.gap_count == 4 &&
                         sweep.polynomial.size() <= 2 &&
                         std::equal(&sweep.theta[0], &sweep.theta[draws], &sweep.theta[draws]);
  const float curvature = sweep.polynomial.size() > 1 ? sweep.polynomial[1] : 0;
  for (const SweepJump& jump : jumps) {
    // With thousands of people, their counts no longer fit the near caches.
    const SweepJump& soon =
        jumps[std::min<std::size_t>(&jump - jumps.data() + 2, jumps.size() - 1)];
    for (int draw = 0; draw < draws; draw += 64) {
      __builtin_prefetch(soon.a + draw);
      __builtin_prefetch(soon.b + draw);
    }
    const float* g = jump.gaps;
    if (sweep.rule.panel) {
      const float slope = jump.change * sweep.rule.spread;
      add_jump(PanelChange{jump.a, jump.change - slope, slope}, jump.tied, draws, sums, peaks);
    } else if (g == nullptr) {
      add_jump(PairChange{jump}, jump.tied, draws, sums, peaks);
    } else if (two_goods) {
      add_jump(TwoGoodsChange{{jump}, {g[0], g[1], g[2], g[3]}, sweep.theta.data(), curvature},
               jump.tied, draws, sums, peaks);
    } else {
      add_jump(MatchedChange{{jump}, sweep}, jump.tied, draws, sums, peaks);
    }
  }
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(sweep_draws_simd);

void sweep_draws(const Sweep& sweep, std::span<const SweepJump> jumps, float* sums, float* peaks) {
  HWY_DYNAMIC_DISPATCH(sweep_draws_simd)(sweep, jumps, sums, peaks);
}

}  // namespace bundlesim
#endif
