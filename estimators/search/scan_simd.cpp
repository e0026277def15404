#include <algorithm>
#include <array>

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
  in_passes(coefficients, [&, z, count](int first, auto terms) HWY_ATTR {
    FloatVector start[2];
    for (int k = 0; k < terms; ++k)
      start[k] = hn::Set(d, static_cast<float>(from[coefficients[first + k]]));
    float* const levels = index.level;
    for (int i = 0; i < count; i += kWidth) {
      auto level = hn::Load(d, (first == 0 ? z : levels) + i);
      for (int k = 0; k < terms; ++k)
        level = hn::MulAdd(hn::Load(d, z + (1 + first + k) * Tile::kStride + i), start[k], level);
      hn::Store(level, d, levels + i);
    }
  });
  index.moves = false;
  for (const int c : coefficients) {
    z += Tile::kStride;
    if (to[c] == from[c]) continue;
    const auto step = hn::Set(d, static_cast<float>(to[c] - from[c]));
    const bool adds = index.moves;
#pragma GCC unroll 4
    for (int i = 0; i < count; i += kWidth) {
      const auto before = adds ? hn::Load(d, index.rise + i) : hn::Zero(d);
      hn::Store(hn::MulAdd(hn::Load(d, z + i), step, before), d, index.rise + i);
    }
    index.moves = true;
  }
}

/// The index where another crosses zero, at `root` along the line.
HWY_INLINE FloatVector value_at(const IndexOnLine& index, int i, FloatVector root) {
  const auto level = hn::Load(Floats(), index.level + i);
  return index.moves ? hn::MulAdd(hn::Load(Floats(), index.rise + i), root, level) : level;
}

// Each of these gives the change of loss as index k rises through zero, for the pairs from i.

struct AnyJump {
  const SignModel& model;
  const Tile& tile;
  const IndexOnLine* indices;
  int k;

  HWY_INLINE WordVector operator()(int i, FloatVector root) const {
    const Floats d;
    const Words du;
    auto others = hn::Zero(du);
    for (int j = 0; j < model.indices(); ++j) {
      if (j == k) continue;
      const auto value = value_at(indices[j], i, root);
      others = hn::Or3(others, bit_where(hn::Gt(value, hn::Zero(d)), above_zero(j)),
                       bit_where(hn::Lt(value, hn::Zero(d)), below_zero(j)));
    }
    auto jump = hn::Zero(du);
    for (int r = 0; r < model.rule_count(); ++r) {
      const Signs rule = model.rules[r];
      const bool begins = (rule & below_zero(k)) != 0;
      if (begins == ((rule & above_zero(k)) != 0)) continue;
      const auto loss =
          hn::IfThenElseZero(shows_none(others, rule), hn::Load(du, tile.loss(r) + i));
      jump = begins ? hn::Add(jump, loss) : hn::Sub(jump, loss);
    }
    return jump;
  }
};

/// The fast path of two goods and their bundle.
class PatternJump {
 public:
  PatternJump(const PatternLosses& losses, const IndexOnLine* indices, int k)
      : others_{&indices[(k + 1) % 3], &indices[(k + 2) % 3]} {
    for (int q = 0; q < 4; ++q) {
      const int pattern = (q % 2) << (k + 1) % 3 | (q / 2) << (k + 2) % 3;
      after_[q] = losses[pattern];
      before_[q] = losses[pattern | 1 << k];
    }
  }

  HWY_INLINE WordVector operator()(int i, FloatVector root) const {
    const Words du;
    const auto zero = hn::Zero(Floats());
    const auto first = value_at(*others_[0], i, root);
    const auto second = value_at(*others_[1], i, root);
    const hn::Mask<Floats> below[] = {hn::Lt(first, zero), hn::Lt(second, zero)};
    const hn::Mask<Floats> above[] = {hn::Gt(first, zero), hn::Gt(second, zero)};
    WordVector jumps[4];
    for (int q = 0; q < 4; ++q)
      jumps[q] = hn::Sub(hn::Load(du, after_[q] + i), hn::Load(du, before_[q] + i));
    return sum_of_patterns<2>(jumps, below, above);
  }

 private:
  std::array<const IndexOnLine*, 2> others_;
  /// By the pattern of the others.
  std::array<const std::uint32_t*, 4> before_{};
  std::array<const std::uint32_t*, 4> after_{};
};

/// Adds the jumps where this index crosses zero.
template <class Jump>
void add_crossings(const IndexOnLine& own, int count, const Jump jump_at,
                   std::span<std::int64_t> changes) {
  const Floats d;
  const Words du;
  const hn::RebindToSigned<Floats> di;
  const auto size = hn::Set(d, static_cast<float>(changes.size()));
  // Most pairs have no jump on the line, so the others are listed first.
  alignas(64) float places[Tile::kStride];
  alignas(64) std::int32_t jumps[Tile::kStride];
  std::size_t listed = 0;
  for (int i = 0; i < count; i += kWidth) {
    const auto rise = hn::Load(d, own.rise + i);
    const auto root = hn::Div(hn::Neg(hn::Load(d, own.level + i)), rise);
    const auto place = hn::Mul(root, size);
    const auto jump = hn::BitCast(di, jump_at(i, root));
    const auto falls = hn::BroadcastSignBit(hn::BitCast(di, rise));
    const auto inside = hn::And(hn::Ge(place, hn::Zero(d)), hn::Lt(place, size));
    const auto chosen =
        hn::AndNot(hn::RebindMask(du, hn::Eq(jump, hn::Zero(di))), hn::RebindMask(du, inside));
    const auto lanes = chosen_lanes(du, chosen);
    hn::StoreU(hn::TableLookupLanes(place, hn::IndicesFromVec(d, lanes)), d, places + listed);
    hn::StoreU(
        hn::TableLookupLanes(hn::Sub(hn::Xor(jump, falls), falls), hn::IndicesFromVec(di, lanes)),
        di, jumps + listed);
    listed += hn::CountTrue(du, chosen);
  }
  for (std::size_t i = 0; i < listed; ++i)
    changes[static_cast<std::int64_t>(places[i])] += jumps[i];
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
  PatternLosses losses;
  const bool by_pattern = find_pattern_losses<3>(model, tile, losses);
  for (int k = 0; k < count; ++k) {
    if (!indices[k].moves) continue;
    if (by_pattern) {
      add_crossings(indices[k], tile.count, PatternJump(losses, indices, k), changes);
    } else {
      add_crossings(indices[k], tile.count, AnyJump{model, tile, indices, k}, changes);
    }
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
