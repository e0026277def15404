#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "estimators/numeric/aligned.hpp"
#include "estimators/numeric/columns.hpp"
#include "estimators/search/search.hpp"

namespace bundlesim {

/// The signs of a pair's indices: bit k says that index k is above zero, bit 16 + k below.
using Signs = std::uint32_t;

inline constexpr int kMaxIndices = 16;

constexpr Signs above_zero(int index) { return Signs{1} << index; }
constexpr Signs below_zero(int index) { return Signs{1} << (16 + index); }

/// The form of a criterion that sums, over pairs, losses that depend on θ through the signs of
/// linear indices alone. LAD's is one, and so are MRC's and MS's.
struct SignModel {
  int dimension = 0;
  /// For each index, the coefficient that multiplies each of its columns after the first.
  std::vector<std::vector<int>> coefficients;
  /// A pair has a loss for each rule, and incurs it when it shows none of the rule's signs.
  std::vector<Signs> rules;

  int indices() const { return static_cast<int>(coefficients.size()); }
  int rule_count() const { return static_cast<int>(rules.size()); }
  int columns() const {
    int count = 0;
    for (const std::vector<int>& index : coefficients) count += 1 + static_cast<int>(index.size());
    return count;
  }
};

/// Losses are whole numbers, so that their sums are exact in any order. A pair's losses add up to
/// less than this, which keeps the sum over a tile within 32 bits.
inline constexpr double kMaxPairLoss = 8'000'000;

/// Up to kSize pairs, column by column: the differenced covariates of each index in turn, and the
/// losses. Each column has kLanes of slack.
class Tile {
 public:
  static constexpr int kSize = 512;
  static constexpr int kStride = kSize + kLanes;

  /// Empty, and not initialised.
  explicit Tile(const SignModel& model)
      : z_(make_aligned<float>(model.columns() * kStride)),
        loss_(make_aligned<std::uint32_t>(model.rules.size() * kStride)) {}

  float* z(int column) { return z_.get() + column * kStride; }
  const float* z(int column) const { return z_.get() + column * kStride; }
  std::uint32_t* loss(int rule) { return loss_.get() + rule * kStride; }
  const std::uint32_t* loss(int rule) const { return loss_.get() + rule * kStride; }

  /// Fills the rest of the last vector with pairs that have no loss. Kernels rely on it.
  void pad(const SignModel& model) {
    for (int k = model.columns(); k-- > 0;) std::fill_n(z(k) + count, kLanes, 1.0F);
    for (int k = model.rule_count(); k-- > 0;) std::fill_n(loss(k) + count, kLanes, 0U);
  }

  int count = 0;

 private:
  Aligned<float> z_;
  Aligned<std::uint32_t> loss_;
};

/// `add_losses` takes points in groups of this many.
inline constexpr int kPointGroup = 4;

/// Adds the tile's loss at each point to `totals`. `points` is count × dimension, row by row, and
/// `count` is a multiple of kPointGroup.
void add_losses(const SignModel& model, const Tile& tile, const float* points, int count,
                std::int64_t* totals);

/// A blur: the criterion smoothed over a box. Where an index changes sign within the box, a pair's
/// losses on the two sides are mixed, so that the sum has a gradient by the box's centre.
struct Blurred {
  double loss = 0;
  Point gradient{};
};

void add_blurred(const SignModel& model, const Tile& tile, const Box& box, Blurred& total);

/// Cuts the line from one point to another into equal parts, and adds the
/// change of the tile's loss over each. Rounding may put a jump in the next part, and two indices
/// of a pair that cross zero together are not told apart: check a point with `add_losses`.
void add_changes(const SignModel& model, const Tile& tile, const Point& from, const Point& to,
                 std::span<std::int64_t> changes);

/// Folding: appends to `kept` the pairs whose loss may vary within the box, and returns the loss of
/// the others. The last tile of `kept` is left without padding.
std::int64_t fold_tile(const SignModel& model, const Tile& tile, const Box& box,
                       std::vector<Tile>& kept);

}  // namespace bundlesim
