#include "estimators/search/fold_stack.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim {
namespace {

/// The pairs in play grow with the sum of the widths, not with the volume.
double box_size(const Box& box) {
  double size = 0;
  for (const Range& range : box) size += range.width();
  return size;
}

/// Holds most of the points, with room for the next generations, and ignores a few strays.
Box core_box(const std::vector<Point>& points, const Box& outer, double margin) {
  const std::size_t strays = points.size() / 12;
  Box box;
  std::vector<double> values(points.size());
  for (std::size_t k = 0; k < outer.size(); ++k) {
    std::ranges::transform(points, values.begin(), [&](const Point& point) { return point[k]; });
    std::ranges::sort(values);
    const Range core{values[strays], values[values.size() - 1 - strays]};
    box.push_back({std::clamp(core.lower - margin * core.width(), outer[k].lower, outer[k].upper),
                   std::clamp(core.upper + margin * core.width(), outer[k].lower, outer[k].upper)});
  }
  return box;
}

/// The box moved onto the points, and widened where they need it.
Box moved_box(const Box& box, const std::vector<Point>& points, const Box& outer) {
  Box moved;
  for (std::size_t k = 0; k < box.size(); ++k) {
    const auto [least, most] =
        std::ranges::minmax_element(points, {}, [&](const Point& point) { return point[k]; });
    const Range hull{(*least)[k], (*most)[k]};
    const double reach = std::max(box[k].width() / 2, hull.width());
    moved.push_back({std::max(hull.middle() - reach, outer[k].lower),
                     std::min(hull.middle() + reach, outer[k].upper)});
  }
  return moved;
}

}  // namespace

FoldStack::FoldStack(const SignCriterion& criterion, Box box, std::size_t fold_bytes)
    : root_(criterion), fold_bytes_(fold_bytes), boxes_{std::move(box)} {}

int FoldStack::level_of(const Point& point) const {
  const auto holds = [](const Range& range, double x) {
    return range.lower <= x && x <= range.upper;
  };
  int level = levels() - 1;
  while (level > 0 && !std::ranges::equal(boxes_[level], point, holds)) --level;
  return level;
}

void FoldStack::gather_strays(const std::vector<Point>& points) {
  constexpr int kPatience = 3;
  const auto stray = [&](const Point& point) { return level_of(point) == 0; };
  if (levels() == 1 || std::isinf(too_large_) || std::ranges::none_of(points, stray)) return;
  if (++stray_passes_ < kPatience) return;
  stray_passes_ = 0;
  const Box wanted = moved_box(boxes_[1], points, boxes_[0]);
  if (box_size(wanted) >= too_large_) return;
  boxes_.resize(1);
  folds_.clear();
  push(wanted);
}

void FoldStack::push(const Box& box) {
  if (std::optional<SignCriterion> folded = criterion(levels() - 1).fold(box, fold_bytes_)) {
    boxes_.push_back(box);
    folds_.push_back(*std::move(folded));
  } else {
    too_large_ = box_size(box);
  }
}

void FoldStack::follow(const std::vector<Point>& points) {
  // A fold costs about as much as a generation, and pays only if it drops most pairs.
  constexpr double kShrink = 0.6;
  constexpr double kMostKept = 0.35;
  const auto outside = [&](const Point& point) { return level_of(point) < levels() - 1; };
  while (4 * std::ranges::count_if(points, outside) > std::ssize(points)) {
    boxes_.pop_back();
    folds_.pop_back();
  }
  const SignCriterion& top = criterion(levels() - 1);
  if (top.pairs() <= kLanes) return;
  // A stray from the first fold costs a pass over all pairs, so that one gets more room.
  const Box wanted = core_box(points, boxes_.back(), levels() == 1 ? 1.0 : 0.35);
  if (box_size(wanted) >= kShrink * std::min(box_size(boxes_.back()), too_large_) ||
      top.share_in_play(wanted) > kMostKept) {
    return;
  }
  push(wanted);
}

std::vector<std::int64_t> FoldStack::losses(const std::vector<Point>& points) {
  gather_strays(points);
  follow(points);
  std::vector<std::vector<std::size_t>> by_level(levels());
  for (std::size_t p = 0; p < points.size(); ++p) by_level[level_of(points[p])].push_back(p);
  if (by_level.back().size() == points.size()) return criterion(levels() - 1).losses(points);
  std::vector<std::int64_t> result(points.size());
  for (int level = 0; level < levels(); ++level) {
    if (by_level[level].empty()) continue;
    std::vector<Point> own;
    for (const std::size_t p : by_level[level]) own.push_back(points[p]);
    const std::vector<std::int64_t> found = criterion(level).losses(own);
    for (std::size_t i = 0; i < own.size(); ++i) result[by_level[level][i]] = found[i];
  }
  return result;
}

}  // namespace bundlesim
