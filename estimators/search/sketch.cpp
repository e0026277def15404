#include "estimators/search/sketch.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>

namespace bundlesim {
namespace {

/// Calls visit(tile, pair, the sum of its losses) for the pairs of every `stride`th tile.
template <class Visit>
void for_each_weight(const SignCriterion& criterion, std::size_t stride, const Visit& visit) {
  using Weights = Eigen::ArrayXi;  // A pair's losses fit.
  const int rules = criterion.model().rule_count();
  criterion.visit_tiles(stride, [&](const Tile& tile) {
    std::array<int, Tile::kSize> weights{};
    for (int rule = 0; rule < rules; ++rule) {
      Weights::Map(weights.data(), tile.count) +=
          Weights::Map(reinterpret_cast<const int*>(tile.loss(rule)), tile.count);
    }
    for (int pair = 0; pair < tile.count; ++pair) visit(tile, pair, 1.0 * weights[pair]);
  });
}

void append_scaled(const SignModel& model, const Tile& tile, int pair, double factor,
                   std::vector<Tile>& tiles) {
  if (tiles.empty() || tiles.back().count == Tile::kSize) tiles.emplace_back(model);
  Tile& out = tiles.back();
  for (int column = 0, columns = model.columns(); column < columns; ++column) {
    out.z(column)[out.count] = tile.z(column)[pair];
  }
  for (int rule = 0; rule < model.rule_count(); ++rule) {
    out.loss(rule)[out.count] = static_cast<std::uint32_t>(factor * tile.loss(rule)[pair]);
  }
  ++out.count;
}

/// Generated pairs are much alike, so a part of them is enough to choose `count` from.
std::size_t stride_for(const SignCriterion& criterion, std::size_t count) {
  return criterion.tiles().empty() ? std::max<std::size_t>(1, criterion.pairs() / (2 * count)) : 1;
}

struct WeightSums {
  WeightSums(const SignCriterion& criterion, std::size_t stride) {
    for_each_weight(criterion, stride, [&](const Tile& /*tile*/, int /*pair*/, double weight) {
      ++seen;
      sum += weight;
      squares += weight * weight;
    });
  }

  double seen = 0;
  double sum = 0;
  double squares = 0;
};

}  // namespace

double typical_pair_loss(const SignCriterion& criterion) {
  const WeightSums weights(criterion, stride_for(criterion, 8 * Tile::kSize));
  return weights.squares / std::max(weights.sum, 1.0);
}

Sketch sketch_of(const SignCriterion& criterion, std::size_t count, Stream& stream) {
  const std::size_t stride = stride_for(criterion, count);
  const WeightSums all(criterion, stride);
  // Systematic sampling: one pair for each `quota` of weight.
  const double quota = std::max(1.0, all.sum / static_cast<double>(count));
  const double shrink = std::min(1.0, kMaxPairLoss / quota);
  std::vector<Tile> tiles;
  double owed = quota * stream.uniform();
  double taken_squares = 0;
  for_each_weight(criterion, stride, [&](const Tile& tile, int pair, double weight) {
    owed += std::min(weight, quota);
    if (owed < quota) return;
    owed -= quota;
    taken_squares += std::pow(std::max(weight, quota), 2);
    append_scaled(criterion.model(), tile, pair, shrink * std::max(1.0, quota / weight), tiles);
  });
  if (!tiles.empty()) tiles.back().pad(criterion.model());
  const double parts = static_cast<double>(criterion.pairs()) / std::max(all.seen, 1.0);
  return {SignCriterion(criterion.model(), std::move(tiles)), parts / shrink,
          std::cbrt((all.squares + 1) / (taken_squares + 1) / parts)};
}

}  // namespace bundlesim
