#include "estimators/search/sign_criterion.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <mutex>

namespace bundlesim {
namespace {

constexpr std::size_t kRunTiles = 32;

}  // namespace

SignCriterion::SignCriterion(const SignModel& model, std::vector<Tile> tiles, std::int64_t constant)
    : model_(&model), tiles_(std::move(tiles)), tile_count_(tiles_.size()), constant_(constant) {
  for (const Tile& tile : tiles_) pairs_ += tile.count;
}

SignCriterion::SignCriterion(const SignModel& model, std::size_t pairs, Generator generator)
    : model_(&model),
      generator_(std::move(generator)),
      pairs_(pairs),
      tile_count_(blocks_of(pairs, Tile::kSize)) {}

std::size_t SignCriterion::runs() const { return blocks_of(tile_count_, kRunTiles); }

void SignCriterion::visit_run(std::size_t run,
                              const std::function<void(const Tile&)>& visit) const {
  std::optional<Tile> scratch;
  if (generator_) scratch.emplace(*model_);
  for (std::size_t t = run * kRunTiles; t < std::min(tile_count_, (run + 1) * kRunTiles); ++t) {
    if (scratch) generator_(t, *scratch);
    visit(scratch ? *scratch : tiles_[t]);
  }
}

std::vector<std::int64_t> SignCriterion::losses(const std::vector<Point>& points) const {
  const std::size_t count = blocks_of(points.size(), kPointGroup) * kPointGroup;
  std::vector<float> packed;
  packed.reserve(count * model_->dimension);
  for (const Point& point : points) packed.insert(packed.end(), point.begin(), point.end());
  packed.resize(count * model_->dimension);

  std::vector<std::int64_t> totals(points.size(), constant_);
  std::mutex mutex;
  tbb::parallel_for(std::size_t{0}, runs(), [&](std::size_t run) {
    std::vector<std::int64_t> sums(count);
    visit_run(run, [&](const Tile& tile) {
      add_losses(*model_, tile, packed.data(), static_cast<int>(count), sums.data());
    });
    const std::lock_guard lock(mutex);
    for (std::size_t p = 0; p < totals.size(); ++p) totals[p] += sums[p];
  });
  return totals;
}

double SignCriterion::share_in_play(const Box& box) const {
  constexpr std::size_t kSampledTiles = 16;
  std::vector<Tile> kept;
  Tile scratch(*model_);
  double seen = 0;
  for (std::size_t t = 0; t < tile_count_;
       t += std::max(kSampledTiles, tile_count_ / kSampledTiles)) {
    if (generator_) generator_(t, scratch);
    const Tile& tile = generator_ ? scratch : tiles_[t];
    fold_tile(*model_, tile, box, kept);
    seen += tile.count;
  }
  double count = 0;
  for (const Tile& tile : kept) count += tile.count;
  return count / std::max(seen, 1.0);
}

std::optional<SignCriterion> SignCriterion::fold(const Box& box, std::size_t max_bytes) const {
  const std::size_t tile_bytes = (model_->columns() + model_->rules.size()) * Tile::kStride * 4;
  std::vector<std::vector<Tile>> kept(runs());
  std::atomic<std::int64_t> constant = constant_;
  std::atomic<std::size_t> bytes = 0;
  tbb::parallel_for(std::size_t{0}, runs(), [&](std::size_t run) {
    if (bytes > max_bytes) return;
    std::int64_t sum = 0;
    visit_run(run, [&](const Tile& tile) { sum += fold_tile(*model_, tile, box, kept[run]); });
    kept[run].back().pad(*model_);
    if (kept[run].back().count == 0) kept[run].pop_back();
    constant += sum;
    bytes += kept[run].size() * tile_bytes;
  });
  if (bytes > max_bytes) return std::nullopt;
  std::vector<Tile> tiles;
  for (std::vector<Tile>& run : kept) std::ranges::move(run, std::back_inserter(tiles));
  return SignCriterion(*model_, std::move(tiles), constant);
}

Curve trace_curve(const SignCriterion& criterion, const Point& theta, int coefficient,
                  const Range& range, double value, double unit) {
  Curve curve;
  curve.at = curve_points(range, theta[coefficient]);
  std::vector<Point> points(curve.at.size() + 1, theta);
  for (std::size_t i = 0; i < curve.at.size(); ++i) points[i][coefficient] = curve.at[i];
  const std::vector<std::int64_t> losses = criterion.losses(points);
  for (std::size_t i = 0; i < curve.at.size(); ++i) {
    curve.criterion.push_back(value + unit * static_cast<double>(losses[i] - losses.back()));
  }
  return curve;
}

}  // namespace bundlesim
