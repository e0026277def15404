#include <algorithm>
#include <array>
#include <cmath>

#include "estimators/matching/sweep.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/matching/sweep_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/numeric/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

using Ints = hn::RebindToSigned<Floats>;

HWY_INLINE hn::Vec<Ints> load_counts(const std::uint8_t* counts) {
  return hn::PromoteTo(Ints(), hn::LoadU(hn::Rebind<std::uint8_t, Floats>(), counts));
}

HWY_INLINE FloatVector times_bell(FloatVector product, FloatVector minus_distance) {
  const Floats d;
  return hn::IfThenElseZero(hn::Gt(minus_distance, hn::Set(d, -Sweep::kFar)),
                            hn::Mul(product, exp2_in_range(d, minus_distance)));
}

/// The product times `inside` to the power of the taper, which is 1, 2 or 3.
HWY_INLINE FloatVector times_taper(FloatVector product, FloatVector inside, int taper) {
  if (taper != 2) product = hn::Mul(product, inside);
  return taper == 1 ? product : hn::Mul(product, hn::Mul(inside, inside));
}

// Each of these gives a jump's change in the vector of draws from `draw`, before its counts.

struct FixedChange {
  float change;

  HWY_INLINE FloatVector operator()(int /*draw*/) const { return hn::Set(Floats(), change); }
};

struct MatchedChange {
  float change;
  const float* gaps;
  const Sweep& sweep;

  HWY_INLINE FloatVector operator()(int draw) const {
    const Floats d;
    const float* next = gaps;
    const float* theta = sweep.theta.data() + draw;
    auto product = hn::Set(d, change);
    auto minus_distance = hn::Zero(d);
    const auto one = hn::Set(d, 1);
    for (const int free : sweep.free) {
      auto gap = hn::Set(d, *next++);
      for (int k = 0; k < free; ++k, theta += sweep.draws) {
        gap = hn::MulAdd(hn::Set(d, *next++), hn::LoadU(d, theta), gap);
      }
      auto square = hn::Mul(gap, gap);
      if (sweep.taper > 0) {
        square = hn::Min(square, one);
        product = times_taper(product, hn::Sub(one, square), sweep.taper);
      }
      minus_distance = hn::Sub(minus_distance, square);
      auto factor = hn::Zero(d);
      for (std::size_t power = sweep.polynomial.size(); power-- > 0;) {
        factor = hn::MulAdd(factor, square, hn::Set(d, sweep.polynomial[power]));
      }
      product = hn::Mul(product, factor);
    }
    return sweep.taper > 0 ? product : times_bell(product, minus_distance);
  }

  /// Whether it depends on the draw.
  bool varies() const {
    bool any = false;
    const float* next = gaps;
    for (const int free : sweep.free) {
      for (int k = 1; k <= free; ++k) any |= next[k] != 0;
      next += free + 1;
    }
    return any;
  }
};

/// The fast path of two goods with one free coefficient and a kernel of order 2 or 4.
template <bool kTapered>
struct TwoGoodsChange {
  float change;
  std::array<float, 4> gaps;
  const float* beta;
  float curvature;
  int taper;

  HWY_INLINE FloatVector operator()(int draw) const {
    const Floats d;
    const auto theta = hn::LoadU(d, beta + draw);
    const auto first = hn::MulAdd(hn::Set(d, gaps[1]), theta, hn::Set(d, gaps[0]));
    const auto second = hn::MulAdd(hn::Set(d, gaps[3]), theta, hn::Set(d, gaps[2]));
    const auto one = hn::Set(d, 1);
    const auto a = kTapered ? hn::Min(hn::Mul(first, first), one) : hn::Mul(first, first);
    const auto b = kTapered ? hn::Min(hn::Mul(second, second), one) : hn::Mul(second, second);
    const auto factor = hn::Mul(hn::MulAdd(a, hn::Set(d, curvature * change), hn::Set(d, change)),
                                hn::MulAdd(b, hn::Set(d, curvature), one));
    if (kTapered) return times_taper(factor, hn::Mul(hn::Sub(one, a), hn::Sub(one, b)), taper);
    return times_bell(factor, hn::Neg(hn::Add(a, b)));
  }
};

/// The Gaussian's where only one good's index depends on the draw, as is common with a binary
/// covariate.
struct OneGoodChange {
  OneGoodChange(const TwoGoodsChange<false>& both, int good)
      : level(both.gaps[2 * good]),
        slope(both.gaps[2 * good + 1]),
        rest(both.gaps[2 - 2 * good] * both.gaps[2 - 2 * good]),
        beta(both.beta) {
    // With m = −(gap² + rest), both goods' polynomials multiply to tilt · m + base.
    const float change = both.change * (1 + both.curvature * rest);
    tilt = -change * both.curvature;
    base = change + tilt * rest;
  }

  HWY_INLINE FloatVector operator()(int draw) const {
    const Floats d;
    const auto gap = hn::MulAdd(hn::Set(d, slope), hn::LoadU(d, beta + draw), hn::Set(d, level));
    const auto minus_distance = hn::NegMulAdd(gap, gap, hn::Set(d, -rest));
    return times_bell(hn::MulAdd(minus_distance, hn::Set(d, tilt), hn::Set(d, base)),
                      minus_distance);
  }

  float level;
  float slope;
  float rest;
  const float* beta;
  float tilt = 0;
  float base = 0;
};

/// The sums and peaks of a segment so far.
struct RunningSums {
  int draws;
  float* HWY_RESTRICT sums;
  float* HWY_RESTRICT peaks;

  HWY_INLINE void store(FloatVector sum, int draw, bool tied) const {
    const Floats d;
    hn::StoreU(sum, d, sums + draw);
    if (!tied) hn::StoreU(hn::Max(sum, hn::LoadU(d, peaks + draw)), d, peaks + draw);
  }

  HWY_INLINE void add_periods(const SweepJump jump, float spread) const {
    const Floats d;
    const float slope = jump.change * spread;
    for (int draw = 0; draw < draws; draw += kWidth) {
      const auto change = hn::MulAdd(hn::ConvertTo(d, load_counts(jump.a + draw)),
                                     hn::Set(d, slope), hn::Set(d, jump.change - slope));
      store(hn::Add(hn::LoadU(d, sums + draw), change), draw, jump.tied);
    }
  }

  template <class Change>
  HWY_INLINE void add_people(const SweepJump jump, const Change change) const {
    const Floats d;
    for (int draw = 0; draw < draws; draw += kWidth) {
      const auto both = hn::Mul(load_counts(jump.a + draw), load_counts(jump.b + draw));
      store(hn::MulAdd(hn::ConvertTo(d, both), change(draw), hn::LoadU(d, sums + draw)), draw,
            jump.tied);
    }
  }
};

void sweep_draws_simd(const Sweep& sweep, std::span<const SweepJump> jumps, float* sums,
                      float* peaks) {
  const int draws = sweep.draws;
  std::fill_n(sums, draws, 0.0F);
  if (peaks != nullptr) std::fill_n(peaks, draws, -HUGE_VALF);
  const bool two_goods = sweep.free.size() == 2 && sweep.gap_count == 4 &&
                         sweep.polynomial.size() <= 2 &&
                         std::equal(&sweep.theta[0], &sweep.theta[draws], &sweep.theta[draws]);
  const float curvature = sweep.polynomial.size() > 1 ? sweep.polynomial[1] : 0;
  // With few draws, a mispredicted branch costs more than a shorter formula saves. But
  // Brent's search regroups its draws, which must round alike in any group.
  const bool few = draws <= kLanes && peaks != nullptr;
  const RunningSums running{draws, sums, peaks};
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
      running.add_periods(jump, sweep.rule.spread);
    } else if (g == nullptr) {
      running.add_people(jump, FixedChange{jump.change});
    } else if (!two_goods) {
      const MatchedChange change{jump.change, g, sweep};
      if (few || change.varies()) {
        running.add_people(jump, change);
      } else {
        running.add_people(jump, FixedChange{hn::GetLane(change(0))});
      }
    } else if (sweep.taper > 0) {
      const TwoGoodsChange<true> change{
          jump.change, {g[0], g[1], g[2], g[3]}, sweep.theta.data(), curvature, sweep.taper};
      if (few || g[1] != 0 || g[3] != 0) {
        running.add_people(jump, change);
      } else {
        running.add_people(jump, FixedChange{hn::GetLane(change(0))});
      }
    } else {
      const TwoGoodsChange<false> change{
          jump.change, {g[0], g[1], g[2], g[3]}, sweep.theta.data(), curvature, 0};
      if (few || (g[1] != 0 && g[3] != 0)) {
        running.add_people(jump, change);
      } else if (g[1] != 0 || g[3] != 0) {
        running.add_people(jump, OneGoodChange(change, g[1] != 0 ? 0 : 1));
      } else {
        running.add_people(jump, FixedChange{hn::GetLane(change(0))});
      }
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
