#include <algorithm>

#include "estimators/search/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/search/scan_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/search/signs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

/// One index of a tile's pairs along a line: `level` at its start, and `level + rise` at its end.
struct IndexOnLine {
  alignas(64) float level[Tile::kStride];
  alignas(64) float rise[Tile::kStride];
  bool moves;
};

void place_on_line(const float* z, const std::vector<int>& coefficients, const Point& from,
                   const Point& to, int count, IndexOnLine& index) {
  const Floats d;
  index.moves = false;
  const float* level = z;
  if (coefficients.empty()) std::copy_n(z, Tile::kStride, index.level);
  for (const int c : coefficients) {
    z += Tile::kStride;
    const auto start = hn::Set(d, static_cast<float>(from[c]));
    for (int i = 0; i < count; i += kWidth) {
      hn::Store(hn::MulAdd(hn::Load(d, z + i), start, hn::Load(d, level + i)), d, index.level + i);
    }
    level = index.level;
    if (to[c] == from[c]) continue;
    const auto step = hn::Set(d, static_cast<float>(to[c] - from[c]));
    const bool adds = index.moves;
    for (int i = 0; i < count; i += kWidth) {
      const auto before = adds ? hn::Load(d, index.rise + i) : hn::Zero(d);
      hn::Store(hn::MulAdd(hn::Load(d, z + i), step, before), d, index.rise + i);
    }
    index.moves = true;
  }
}

/// Adds the jumps where index k crosses zero.
void add_crossings(const SignModel& model, const Tile& tile, const IndexOnLine* indices, int k,
                   std::span<std::int64_t> changes) {
  const Floats d;
  const Words du;
  const hn::RebindToSigned<Floats> di;
  const int count = tile.count;
  alignas(64) float roots[Tile::kStride];
  alignas(64) Signs others[Tile::kStride];
  alignas(64) std::int32_t jumps[Tile::kStride];
  alignas(64) std::int32_t parts[Tile::kStride];
  const IndexOnLine& own = indices[k];
  for (int i = 0; i < count; i += kWidth) {
    hn::Store(hn::Div(hn::Neg(hn::Load(d, own.level + i)), hn::Load(d, own.rise + i)), d,
              roots + i);
    hn::Store(hn::Zero(du), du, others + i);
    hn::Store(hn::Zero(di), di, jumps + i);
  }
  for (int j = 0; j < model.indices(); ++j) {
    if (j == k) continue;
    const bool moves = indices[j].moves;
    for (int i = 0; i < count; i += kWidth) {
      auto value = hn::Load(d, indices[j].level + i);
      if (moves)
        value = hn::MulAdd(hn::Load(d, indices[j].rise + i), hn::Load(d, roots + i), value);
      hn::Store(
          hn::Or3(hn::Load(du, others + i), bit_where(hn::Gt(value, hn::Zero(d)), above_zero(j)),
                  bit_where(hn::Lt(value, hn::Zero(d)), below_zero(j))),
          du, others + i);
    }
  }
  // The jump of an index that rises through zero.
  for (int r = 0; r < model.rule_count(); ++r) {
    const Signs rule = model.rules[r];
    const bool begins = (rule & below_zero(k)) != 0;
    if (begins == ((rule & above_zero(k)) != 0)) continue;
    const std::uint32_t* losses = tile.loss(r);
    for (int i = 0; i < count; i += kWidth) {
      const auto loss = hn::BitCast(
          di,
          hn::IfThenElseZero(shows_none(hn::Load(du, others + i), rule), hn::Load(du, losses + i)));
      const auto sum = hn::Load(di, jumps + i);
      hn::Store(begins ? hn::Add(sum, loss) : hn::Sub(sum, loss), di, jumps + i);
    }
  }
  const auto size = hn::Set(d, static_cast<float>(changes.size()));
  for (int i = 0; i < count; i += kWidth) {
    const auto place = hn::Mul(hn::Load(d, roots + i), size);
    const auto inside = hn::And(hn::Ge(place, hn::Zero(d)), hn::Lt(place, size));
    const auto falls = hn::RebindMask(di, hn::Lt(hn::Load(d, own.rise + i), hn::Zero(d)));
    const auto jump = hn::Load(di, jumps + i);
    hn::Store(
        hn::IfThenElseZero(hn::RebindMask(di, inside), hn::IfThenElse(falls, hn::Neg(jump), jump)),
        di, jumps + i);
    // A root off the line adds 0 to its lane's own part: additions to one part would queue.
    hn::Store(hn::IfThenElse(hn::RebindMask(di, inside),
                             hn::ConvertTo(di, hn::IfThenElseZero(inside, place)), hn::Iota(di, 0)),
              di, parts + i);
  }
  for (int i = 0; i < count; ++i) changes[parts[i]] += jumps[i];
}

void add_changes_simd(const SignModel& model, const Tile& tile, const Point& from, const Point& to,
                      std::span<std::int64_t> changes) {
  IndexOnLine indices[kMaxIndices];
  const int count = model.indices();
  const float* z = tile.z(0);
  for (int k = 0; k < count; ++k) {
    place_on_line(z, model.coefficients[k], from, to, tile.count, indices[k]);
    z += (1 + model.coefficients[k].size()) * Tile::kStride;
  }
  for (int k = 0; k < count; ++k) {
    if (indices[k].moves) add_crossings(model, tile, indices, k, changes);
  }
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(add_changes_simd);

void add_changes(const SignModel& model, const Tile& tile, const Point& from, const Point& to,
                 std::span<std::int64_t> changes) {
  HWY_DYNAMIC_DISPATCH(add_changes_simd)(model, tile, from, to, changes);
}

}  // namespace bundlesim
#endif
