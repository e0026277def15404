#include "estimators/search/sign_criterion.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>

#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kRunTiles = 32;

/// Most folds have one run, which is not worth a task.
template <class Job>
void for_each_run(std::size_t runs, const Job& job) {
  if (runs == 1) return job(0);
  in_parallel(std::size_t{0}, runs, job);
}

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

std::size_t SignCriterion::tile_bytes() const {
  return (model_->columns() + model_->rules.size()) * Tile::kStride * 4;
}

std::size_t SignCriterion::runs() const { return blocks_of(tile_count_, kRunTiles); }

void SignCriterion::visit_range(std::size_t first, std::size_t end, std::size_t stride,
                                const std::function<void(const Tile&)>& visit) const {
  std::optional<Tile> scratch;
  if (generator_) scratch.emplace(*model_);
  for (std::size_t t = first; t < std::min(tile_count_, end); t += stride) {
    if (scratch) generator_(t, *scratch);
    visit(scratch ? *scratch : tiles_[t]);
  }
}

void SignCriterion::visit_run(std::size_t run,
                              const std::function<void(const Tile&)>& visit) const {
  visit_range(run * kRunTiles, (run + 1) * kRunTiles, 1, visit);
}

void SignCriterion::visit_tiles(std::size_t stride,
                                const std::function<void(const Tile&)>& visit) const {
  visit_range(std::min(stride, tile_count_) / 2, tile_count_, stride, visit);
}

std::vector<std::int64_t> SignCriterion::losses(const std::vector<Point>& points) const {
  std::vector<const Point*> all(points.size());
  std::iota(all.begin(), all.end(), points.data());
  return losses_at(all);
}

std::vector<std::int64_t> SignCriterion::losses_at(std::span<const Point* const> points) const {
  const std::size_t count = blocks_of(points.size(), kPointGroup) * kPointGroup;
  std::vector<float> packed(count * model_->dimension);
  float* next = packed.data();
  for (const Point* point : points) {
    for (const double x : *point) *next++ = static_cast<float>(x);
  }

  std::vector<std::int64_t> totals(points.size(), constant_);
  std::mutex mutex;
  for_each_run(runs(), [&](std::size_t run) {
    std::vector<std::int64_t> sums(count);
    visit_run(run, [&](const Tile& tile) {
      add_losses(*model_, tile, packed.data(), static_cast<int>(count), sums.data());
    });
    const std::lock_guard lock(mutex);
    for (std::size_t p = 0; p < totals.size(); ++p) totals[p] += sums[p];
  });
  return totals;
}

std::vector<std::int64_t> SignCriterion::changes(const Point& from, const Point& to,
                                                 std::size_t parts) const {
  constexpr std::size_t kTiles = 4 * kRunTiles;  // Enough to outweigh a task's own sums.
  std::vector<std::int64_t> totals;
  std::mutex mutex;
  for_each_run(std::max<std::size_t>(1, blocks_of(tile_count_, kTiles)), [&](std::size_t run) {
    std::vector<std::int64_t> sums(parts);
    visit_range(run * kTiles, (run + 1) * kTiles, 1,
                [&](const Tile& tile) { add_changes(*model_, tile, from, to, sums); });
    const std::lock_guard lock(mutex);
    for (std::size_t part = 0; part < totals.size(); ++part) sums[part] += totals[part];
    totals = std::move(sums);
  });
  return totals;
}

Blurred SignCriterion::blurred(const Box& box) const {
  Blurred total{0, Point(box.size())};
  std::vector<Blurred> parts(runs(), total);
  for_each_run(runs(), [&](std::size_t run) {
    visit_run(run, [&](const Tile& tile) { add_blurred(*model_, tile, box, parts[run]); });
  });
  total.loss = static_cast<double>(constant_);
  for (const Blurred& part : parts) {
    total.loss += part.loss;
    for (std::size_t k = 0; k < box.size(); ++k) total.gradient[k] += part.gradient[k];
  }
  return total;
}

double SignCriterion::share_in_play(const Box& box) const {
  constexpr std::size_t kSampledTiles = 16;
  std::vector<Tile> kept;
  double seen = 0;
  visit_tiles(std::max(kSampledTiles, tile_count_ / kSampledTiles), [&](const Tile& tile) {
    fold_tile(*model_, tile, box, kept);
    seen += tile.count;
  });
  double count = 0;
  for (const Tile& tile : kept) count += tile.count;
  return count / std::max(seen, 1.0);
}

std::optional<SignCriterion> SignCriterion::fold(const Box& box, std::size_t max_bytes) const {
  std::vector<std::vector<Tile>> kept(runs());
  std::atomic<std::int64_t> constant = constant_;
  std::atomic<std::size_t> bytes = 0;
  for_each_run(runs(), [&](std::size_t run) {
    if (bytes > max_bytes) return;
    std::int64_t sum = 0;
    visit_run(run, [&](const Tile& tile) { sum += fold_tile(*model_, tile, box, kept[run]); });
    kept[run].back().pad(*model_);
    if (kept[run].back().count == 0) kept[run].pop_back();
    constant += sum;
    bytes += kept[run].size() * tile_bytes();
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
