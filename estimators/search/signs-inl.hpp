// Included once for each SIMD target, hence Highway's toggling guard.
#if defined(BUNDLESIM_SIGNS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BUNDLESIM_SIGNS_INL
#undef BUNDLESIM_SIGNS_INL
#else
#define BUNDLESIM_SIGNS_INL
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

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

/// The numbers of the chosen lanes, first. For up to eight lanes, Highway 1.0.3's Compress would
/// copy its whole table at each call.
template <class D>
HWY_INLINE hn::Vec<D> chosen_lanes(D du, hn::Mask<D> chosen) {
  if constexpr (hn::MaxLanes(D()) > 8) {
    return hn::Compress(hn::Iota(du, 0), chosen);
  } else {
    static constexpr auto kTable = [] {
      std::array<std::array<std::uint32_t, 8>, 1 << hn::MaxLanes(D())> table{};
      for (std::uint32_t bits = 0; bits < table.size(); ++bits) {
        for (std::uint32_t lane = 0, next = 0; lane < 8; ++lane) {
          if ((bits >> lane) % 2 == 1) table[bits][next++] = lane;
        }
      }
      return table;
    }();
    std::uint8_t bits[8];
    hn::StoreMaskBits(du, chosen, bits);
    return hn::LoadU(du, kTable[bits[0]].data());
  }
}

/// For each pattern of up to three indices (bit k: index k is below zero), the pair's loss.
using PatternLosses = std::array<const std::uint32_t*, 8>;

/// For the fast paths of two goods, with or without an index for their bundle. False unless the
/// model has so many indices, and each rule is one pattern of their signs.
template <int kIndices>
bool find_pattern_losses(const SignModel& model, const Tile& tile, PatternLosses& losses) {
  alignas(64) static constexpr std::array<std::uint32_t, Tile::kStride> kNoLoss{};
  constexpr Signs kAll = (1 << kIndices) - 1;
  if (model.coefficients.size() != kIndices) return false;
  losses.fill(kNoLoss.data());
  for (int rule = 0; rule < model.rule_count(); ++rule) {
    const Signs must_be_below = model.rules[rule] & kAll;
    if (model.rules[rule] >> 16 != (kAll ^ must_be_below)) return false;
    losses[must_be_below] = tile.loss(rule);
  }
  return true;
}

/// The sum of a table's entries, by pattern, that no sign of kCount indices goes against. `below`
/// and `above` say where each index shows that sign. It overwrites the table.
template <int kCount>
HWY_INLINE WordVector sum_of_patterns(WordVector* table, const hn::Mask<Floats>* below,
                                      const hn::Mask<Floats>* above) {
  const Words du;
#pragma GCC unroll 3
  for (int k = kCount - 1; k >= 0; --k) {
#pragma GCC unroll 4
    for (int j = 0; j < 1 << k; ++j) {
      table[j] = hn::Add(hn::IfThenZeroElse(hn::RebindMask(du, below[k]), table[j]),
                         hn::IfThenZeroElse(hn::RebindMask(du, above[k]), table[j + (1 << k)]));
    }
  }
  return table[0];
}

/// Calls pass(the number of the first coefficient, how many as a constant) for a few of an index's
/// coefficients at a time, and once even if it has none. Each pass over the pairs has a cost.
template <class Pass>
HWY_INLINE void in_passes(const std::vector<int>& coefficients, const Pass& pass) {
  const auto count = static_cast<int>(coefficients.size());
  if (count == 0) pass(0, std::integral_constant<int, 0>());
  for (int k = 0; k + 1 < count; k += 2) pass(k, std::integral_constant<int, 2>());
  if (count % 2 == 1) pass(count - 1, std::integral_constant<int, 1>());
}

/// Over a box, the index whose columns start at `z` stays within `radii` of `centres`. The radii
/// are at least `least`, and allow for a relative error of `rounding` in each term.
HWY_INLINE void index_over_box(const float* z, const std::vector<int>& coefficients, const Box& box,
                               int count, float rounding, float least, float* centres,
                               float* radii) {
  in_passes(coefficients, [&, z, count, centres, radii](int first, auto terms) HWY_ATTR {
    const Floats d;
    FloatVector middle[2];
    FloatVector reach[2];
    for (int k = 0; k < terms; ++k) {
      const Range& range = box[coefficients[first + k]];
      const double size = std::max(std::abs(range.lower), std::abs(range.upper));
      middle[k] = hn::Set(d, static_cast<float>(range.middle()));
      reach[k] = hn::Set(d, static_cast<float>(range.width() / 2 + rounding * size));
    }
    const auto error = hn::Set(d, rounding);
    const auto floor = hn::Set(d, least);
    for (int i = 0; i < count; i += kWidth) {
      auto centre = hn::Load(d, (first == 0 ? z : centres) + i);
      auto radius = first == 0 ? hn::MulAdd(hn::Abs(centre), error, floor) : hn::Load(d, radii + i);
      for (int k = 0; k < terms; ++k) {
        const auto value = hn::Load(d, z + (1 + first + k) * Tile::kStride + i);
        centre = hn::MulAdd(value, middle[k], centre);
        radius = hn::MulAdd(hn::Abs(value), reach[k], radius);
      }
      hn::Store(centre, d, centres + i);
      hn::Store(radius, d, radii + i);
    }
  });
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
