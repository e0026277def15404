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

/// For each pair of a tile, the signs that it shows everywhere in a box, and somewhere in it.
struct SignBounds {
  alignas(64) Signs sure[Tile::kSize] = {};
  alignas(64) Signs possible[Tile::kSize] = {};
};

void bound_signs(const SignModel& model, const Tile& tile, const Box& box, SignBounds& bounds) {
  const Floats d;
  const Words du;
  // More than floats can round an index by, so that no sign is wrongly taken as sure.
  constexpr float kRounding = 4e-6F;
  alignas(64) float centres[Tile::kSize];
  alignas(64) float radii[Tile::kSize];
  const int count = tile.count;
  for (int k = 0, column = 0; k < model.indices(); ++k) {
    const std::vector<int>& coefficients = model.coefficients[k];
    index_over_box(tile.z(column), coefficients, box, count, kRounding, 0, centres, radii);
    column += 1 + static_cast<int>(coefficients.size());
    for (int i = 0; i < count; i += kWidth) {
      const auto centre = hn::Load(d, centres + i);
      const auto radius = hn::Load(d, radii + i);
      hn::Store(
          hn::Or3(hn::Load(du, bounds.sure + i), bit_where(hn::Gt(centre, radius), above_zero(k)),
                  bit_where(hn::Lt(centre, hn::Neg(radius)), below_zero(k))),
          du, bounds.sure + i);
      hn::Store(hn::Or3(hn::Load(du, bounds.possible + i),
                        bit_where(hn::Gt(centre, hn::Neg(radius)), above_zero(k)),
                        bit_where(hn::Lt(centre, radius), below_zero(k))),
                du, bounds.possible + i);
    }
  }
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

/// Appends the chosen pairs of the vector at `at`.
HWY_INLINE void keep_pairs(const Tile& tile, int at, hn::Mask<Words> chosen, int columns, int rules,
                           Tile& out) {
  const Floats d;
  const Words du;
  const auto lanes = chosen_lanes(du, chosen);
  const float* z = tile.z(0) + at;
  float* z_out = out.z(0) + out.count;
  for (int offset = 0; offset < columns * Tile::kStride; offset += Tile::kStride) {
    hn::StoreU(hn::TableLookupLanes(hn::Load(d, z + offset), hn::IndicesFromVec(d, lanes)), d,
               z_out + offset);
  }
  const std::uint32_t* loss = tile.loss(0) + at;
  std::uint32_t* loss_out = out.loss(0) + out.count;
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

std::int64_t fold_tile_simd(const SignModel& model, const Tile& tile, const Box& box,
                            std::vector<Tile>& kept) {
  const Words du;
  SignBounds bounds;
  bound_signs(model, tile, box, bounds);
  const int columns = model.columns();
  const int rules = model.rule_count();
  if (kept.empty()) kept.emplace_back(model);

  auto constant = hn::Zero(du);
  for (int i = 0; i < tile.count; i += kWidth) {
    const auto sure = hn::Load(du, bounds.sure + i);
    const auto possible = hn::Load(du, bounds.possible + i);
    auto at_most = hn::Zero(du);
    auto at_least = hn::Zero(du);
    for (int rule = 0; rule < rules; ++rule) {
      const auto loss = hn::Load(du, tile.loss(rule) + i);
      at_most = hn::Add(at_most, hn::IfThenElseZero(shows_none(sure, model.rules[rule]), loss));
      at_least =
          hn::Add(at_least, hn::IfThenElseZero(shows_none(possible, model.rules[rule]), loss));
    }
    const auto varies = hn::Not(hn::Eq(at_most, at_least));
    constant = hn::Add(constant, hn::IfThenZeroElse(varies, at_least));
    if (hn::AllFalse(du, varies)) continue;
    keep_pairs(tile, i, varies, columns, rules, kept.back());
    if (kept.back().count > Tile::kSize) carry_over(model, kept);
  }
  return hn::GetLane(hn::SumOfLanes(du, constant));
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
