#include <algorithm>

#include "estimators/search/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/search/tile_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/search/signs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {

/// One index of one vector of pairs at a group of points. Advances `z` past the index's columns.
/// A kFree above 0 is the number of coefficients, known at compile time.
template <int kFree = 0>
HWY_INLINE void index_at_points(const float*& z, const std::vector<int>& coefficients,
                                const float* points, int dimension,
                                FloatVector (&values)[kPointGroup]) {
  const Floats d;
  for (auto& value : values) value = hn::LoadU(d, z);
  z += Tile::kStride;
  const int free = kFree > 0 ? kFree : static_cast<int>(coefficients.size());
  for (int k = 0; k < free; ++k, z += Tile::kStride) {
    const auto column = hn::LoadU(d, z);
    for (int p = 0; p < kPointGroup; ++p) {
      values[p] =
          hn::MulAdd(column, hn::Set(d, points[p * dimension + coefficients[k]]), values[p]);
    }
  }
}

HWY_INLINE void add_sums(const WordVector (&sums)[kPointGroup], std::int64_t* totals) {
  for (int p = 0; p < kPointGroup; ++p) totals[p] += hn::GetLane(hn::SumOfLanes(Words(), sums[p]));
}

void add_any_losses(const SignModel& model, const Tile& tile, const float* points,
                    std::int64_t* totals) {
  const Floats d;
  const Words du;
  WordVector sums[kPointGroup];
  for (auto& sum : sums) sum = hn::Zero(du);
  for (int i = 0; i < tile.count; i += hn::Lanes(d)) {
    WordVector signs[kPointGroup];
    for (auto& sign : signs) sign = hn::Zero(du);
    const float* z = tile.z(0) + i;
    for (int k = 0; k < model.indices(); ++k) {
      FloatVector values[kPointGroup];
      index_at_points(z, model.coefficients[k], points, model.dimension, values);
      for (int p = 0; p < kPointGroup; ++p) {
        signs[p] = hn::Or3(signs[p], bit_where(hn::Gt(values[p], hn::Zero(d)), above_zero(k)),
                           bit_where(hn::Lt(values[p], hn::Zero(d)), below_zero(k)));
      }
    }
    for (int rule = 0; rule < model.rule_count(); ++rule) {
      const auto loss = hn::LoadU(du, tile.loss(rule) + i);
      for (int p = 0; p < kPointGroup; ++p) {
        sums[p] = hn::IfThenElse(shows_none(signs[p], model.rules[rule]), hn::Add(sums[p], loss),
                                 sums[p]);
      }
    }
  }
  add_sums(sums, totals);
}

/// An index is zero on more than a null set of θ only if its first column is.
template <int kIndices>
bool never_zero(const SignModel& model, const Tile& tile) {
  const Floats d;
  const float* first[kIndices] = {tile.z(0)};
  for (int k = 1; k < kIndices; ++k)
    first[k] = first[k - 1] + (1 + model.coefficients[k - 1].size()) * Tile::kStride;
  // A product that underflows only sends the tile the slow way.
  auto least = hn::Set(d, 1);
  for (int i = 0; i < tile.count; i += hn::Lanes(d)) {
    auto product = hn::Load(d, first[0] + i);
    for (int k = 1; k < kIndices; ++k) product = hn::Mul(product, hn::Load(d, first[k] + i));
    least = hn::Min(least, hn::Abs(product));
  }
  return hn::AllTrue(d, hn::Gt(least, hn::Zero(d)));
}

/// With no index at zero, their signs pick one loss.
template <int kIndices, int kGoodFree = 0, int kBundleFree = 0>
void add_pattern_losses(const SignModel& model, const Tile& tile, const PatternLosses& losses,
                        const float* points, std::int64_t* totals) {
  const Floats d;
  const Words du;
  constexpr int kPatterns = 1 << kIndices;
  WordVector sums[kPointGroup];
  for (auto& sum : sums) sum = hn::Zero(du);
  for (int i = 0; i < tile.count; i += hn::Lanes(d)) {
    FloatVector values[kIndices][kPointGroup];
    const float* z = tile.z(0) + i;
    index_at_points<kGoodFree>(z, model.coefficients[0], points, model.dimension, values[0]);
    index_at_points<kGoodFree>(z, model.coefficients[1], points, model.dimension, values[1]);
    if constexpr (kIndices == 3)
      index_at_points<kBundleFree>(z, model.coefficients[2], points, model.dimension, values[2]);
    WordVector table[kPatterns];
    for (int pattern = 0; pattern < kPatterns; ++pattern)
      table[pattern] = hn::LoadU(du, losses[pattern] + i);
    for (int p = 0; p < kPointGroup; ++p) {
      WordVector left[kPatterns];
      std::copy_n(table, kPatterns, left);
      for (int k = kIndices - 1; k >= 0; --k) {
        const auto below = hn::RebindMask(du, hn::Lt(values[k][p], hn::Zero(d)));
        for (int j = 0; j < 1 << k; ++j)
          left[j] = hn::IfThenElse(below, left[j + (1 << k)], left[j]);
      }
      sums[p] = hn::Add(sums[p], left[0]);
    }
  }
  add_sums(sums, totals);
}

/// The fast path of MRC and MS: one index, and a loss unless it is above zero.
void add_rank_losses(const SignModel& model, const Tile& tile, const float* points,
                     std::int64_t* totals) {
  const Floats d;
  const Words du;
  WordVector sums[kPointGroup];
  for (auto& sum : sums) sum = hn::Zero(du);
  for (int i = 0; i < tile.count; i += hn::Lanes(d)) {
    FloatVector values[kPointGroup];
    const float* z = tile.z(0) + i;
    index_at_points(z, model.coefficients[0], points, model.dimension, values);
    const auto loss = hn::Load(du, tile.loss(0) + i);
    for (int p = 0; p < kPointGroup; ++p) {
      const auto above = hn::RebindMask(du, hn::Gt(values[p], hn::Zero(d)));
      sums[p] = hn::Add(sums[p], hn::IfThenZeroElse(above, loss));
    }
  }
  add_sums(sums, totals);
}

void add_losses_simd(const SignModel& model, const Tile& tile, const float* points, int count,
                     std::int64_t* totals) {
  PatternLosses losses;
  const bool two = find_pattern_losses<2>(model, tile, losses) && never_zero<2>(model, tile);
  const bool three = find_pattern_losses<3>(model, tile, losses) && never_zero<3>(model, tile);
  const bool as_in_paper = three && model.coefficients[0].size() == 2 &&
                           model.coefficients[1].size() == 2 && model.coefficients[2].size() == 1;
  const bool ranks =
      model.coefficients.size() == 1 && model.rules.size() == 1 && model.rules[0] == above_zero(0);
  for (int p = 0; p < count; p += kPointGroup) {
    const float* group = points + p * model.dimension;
    if (as_in_paper) {
      add_pattern_losses<3, 2, 1>(model, tile, losses, group, totals + p);
    } else if (three) {
      add_pattern_losses<3>(model, tile, losses, group, totals + p);
    } else if (two) {
      add_pattern_losses<2>(model, tile, losses, group, totals + p);
    } else if (ranks) {
      add_rank_losses(model, tile, group, totals + p);
    } else {
      add_any_losses(model, tile, group, totals + p);
    }
  }
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(add_losses_simd);

void add_losses(const SignModel& model, const Tile& tile, const float* points, int count,
                std::int64_t* totals) {
  HWY_DYNAMIC_DISPATCH(add_losses_simd)(model, tile, points, count, totals);
}

}  // namespace bundlesim
#endif
