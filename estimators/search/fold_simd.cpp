#include <algorithm>
#include <array>

#include "estimators/search/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/search/fold_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/search/signs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

/// Where one index of a tile's pairs stays within a box.
struct IndexInBox {
  alignas(64) float centre[Tile::kSize];
  alignas(64) float radius[Tile::kSize];
};

/// The signs that a vector of pairs shows everywhere in the box or, if not `kSure`, somewhere.
template <bool kSure>
struct Shown {
  HWY_INLINE Shown(const IndexInBox& index, int i) {
    const auto centre = hn::Load(Floats(), index.centre + i);
    const auto radius = hn::Load(Floats(), index.radius + i);
    above = hn::Gt(centre, kSure ? radius : hn::Neg(radius));
    below = hn::Lt(centre, kSure ? hn::Neg(radius) : radius);
  }

  hn::Mask<Floats> above;
  hn::Mask<Floats> below;
};

// Each of these gives the loss of the pairs from i, with the signs that they are Shown to have.

struct AnyLoss {
  const SignModel& model;
  const Tile& tile;

  template <bool kSure>
  HWY_INLINE WordVector given(const IndexInBox* indices, int i) const {
    const Words du;
    auto signs = hn::Zero(du);
    for (int k = 0; k < model.indices(); ++k) {
      const Shown<kSure> shown(indices[k], i);
      signs = hn::Or3(signs, bit_where(shown.above, above_zero(k)),
                      bit_where(shown.below, below_zero(k)));
    }
    auto sum = hn::Zero(du);
    for (int rule = 0; rule < model.rule_count(); ++rule) {
      sum = hn::Add(sum, hn::IfThenElseZero(shows_none(signs, model.rules[rule]),
                                            hn::Load(du, tile.loss(rule) + i)));
    }
    return sum;
  }
};

/// The fast path of two goods and their bundle.
struct PatternLoss {
  PatternLosses losses;

  template <bool kSure>
  HWY_INLINE WordVector given(const IndexInBox* indices, int i) const {
    const Shown<kSure> shown[] = {{indices[0], i}, {indices[1], i}, {indices[2], i}};
    const hn::Mask<Floats> below[] = {shown[0].below, shown[1].below, shown[2].below};
    const hn::Mask<Floats> above[] = {shown[0].above, shown[1].above, shown[2].above};
    WordVector table[8];
#pragma GCC unroll 8
    for (int pattern = 0; pattern < 8; ++pattern)
      table[pattern] = hn::Load(Words(), losses[pattern] + i);
    return sum_of_patterns<3>(table, below, above);
  }
};

/// Appends the chosen pairs of the vector at `at`.
HWY_INLINE void keep_pairs(const Tile& tile, int at, hn::Mask<Words> chosen, int columns, int rules,
                           Tile& out) {
  const Floats d;
  const Words du;
  const auto lanes = chosen_lanes(du, chosen);
  const float* z = tile.z(0) + at;
  float* z_out = out.z(0) + out.count;
#pragma GCC unroll 2
  for (int offset = 0; offset < columns * Tile::kStride; offset += Tile::kStride) {
    hn::StoreU(hn::TableLookupLanes(hn::Load(d, z + offset), hn::IndicesFromVec(d, lanes)), d,
               z_out + offset);
  }
  const std::uint32_t* loss = tile.loss(0) + at;
  std::uint32_t* loss_out = out.loss(0) + out.count;
#pragma GCC unroll 2
  for (int offset = 0; offset < rules * Tile::kStride; offset += Tile::kStride) {
    hn::StoreU(hn::TableLookupLanes(hn::Load(du, loss + offset), hn::IndicesFromVec(du, lanes)), du,
               loss_out + offset);
  }
  out.count += static_cast<int>(hn::CountTrue(du, chosen));
}

/// Starts a new last tile with what has run over the end of the present one.
void carry_over(const SignModel& model, std::vector<Tile>& tiles) {
  Tile next(model);
  Tile& full = tiles.back();
  next.count = full.count - Tile::kSize;
  full.count = Tile::kSize;
  for (int column = 0, columns = model.columns(); column < columns; ++column) {
    std::copy_n(full.z(column) + Tile::kSize, next.count, next.z(column));
  }
  for (int rule = 0; rule < model.rule_count(); ++rule) {
    std::copy_n(full.loss(rule) + Tile::kSize, next.count, next.loss(rule));
  }
  tiles.push_back(std::move(next));
}

template <class Loss>
std::int64_t fold_pairs(const SignModel& model, const Tile& tile, const IndexInBox* indices,
                        const Loss loss, std::vector<Tile>& kept) {
  const Words du;
  // The vectors with a pair to keep are listed first, which spares a branch that is a toss-up.
  alignas(64) std::uint32_t spans[Tile::kSize];
  std::array<int, Tile::kSize / kWidth> listed;
  std::size_t size = 0;
  auto constant = hn::Zero(du);
  for (int i = 0, count = tile.count; i < count; i += kWidth) {
    const auto at_most = loss.template given<true>(indices, i);
    const auto at_least = loss.template given<false>(indices, i);
    const auto fixed = hn::Eq(at_most, at_least);
    constant = hn::Add(constant, hn::IfThenElseZero(fixed, at_least));
    hn::Store(hn::Sub(at_most, at_least), du, spans + i);
    listed[size] = i;
    size += hn::AllTrue(du, fixed) ? 0 : 1;
  }
  const int columns = model.columns();
  const int rules = model.rule_count();
  if (kept.empty()) kept.emplace_back(model);
  for (const int i : std::span(listed).first(size)) {
    keep_pairs(tile, i, hn::Not(hn::Eq(hn::Load(du, spans + i), hn::Zero(du))), columns, rules,
               kept.back());
    if (kept.back().count > Tile::kSize) carry_over(model, kept);
  }
  return hn::GetLane(hn::SumOfLanes(du, constant));
}

std::int64_t fold_tile_simd(const SignModel& model, const Tile& tile, const Box& box,
                            std::vector<Tile>& kept) {
  // More than floats can round an index by, so that no sign is wrongly taken as sure.
  constexpr float kRounding = 4e-6F;
  IndexInBox indices[kMaxIndices];
  for (int k = 0, column = 0; k < model.indices(); ++k) {
    index_over_box(tile.z(column), model.coefficients[k], box, tile.count, kRounding, 0,
                   indices[k].centre, indices[k].radius);
    column += 1 + static_cast<int>(model.coefficients[k].size());
  }
  if (PatternLoss fast; find_pattern_losses<3>(model, tile, fast.losses)) {
    return fold_pairs(model, tile, indices, fast, kept);
  }
  return fold_pairs(model, tile, indices, AnyLoss{model, tile}, kept);
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(fold_tile_simd);

std::int64_t fold_tile(const SignModel& model, const Tile& tile, const Box& box,
                       std::vector<Tile>& kept) {
  return HWY_DYNAMIC_DISPATCH(fold_tile_simd)(model, tile, box, kept);
}

}  // namespace bundlesim
#endif
