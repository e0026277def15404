#include "estimators/search/fold_stack.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace bundlesim {
namespace {

/// The pairs in play grow with the sum of the widths, not with the volume.
double box_size(const Box& box) {
  double size = 0;
  for (const Range& range : box) size += range.width();
  return size;
}

/// The box of all points but a few strays, with this share of its width added on each side.
Box core_box(const std::vector<Point>& points, double margin) {
  constexpr int kStrayOneIn = 12;
  const auto strays = std::ssize(points) / kStrayOneIn;
  Box box;
  box.reserve(points.front().size());
  std::vector<double> values(points.size());
  for (std::size_t k = 0; k < points.front().size(); ++k) {
    std::ranges::transform(points, values.begin(), [&](const Point& point) { return point[k]; });
    const auto nth = [&](const auto& order) {
      std::ranges::partial_sort(values, values.begin() + strays + 1, order);
      return values[strays];
    };
    const Range core{nth(std::less()), nth(std::greater())};
    box.push_back({core.lower - margin * core.width(), core.upper + margin * core.width()});
  }
  return box;
}

}  // namespace

FoldStack::FoldStack(const SignCriterion& criterion, Box box, std::size_t fold_bytes)
    : root_(criterion), fold_bytes_(fold_bytes), boxes_{std::move(box)} {}

int FoldStack::level_of(const Point& point) const {
  const auto inside = [](const Range& range, double x) { return range.holds({x, x}); };
  int level = levels() - 1;
  while (level > 0 && !std::ranges::equal(boxes_[level], point, inside)) --level;
  return level;
}

void FoldStack::push(const Box& box, double most_kept) {
  constexpr double kShrink = 0.6;  // A box that is not this much smaller is not worth a trial.
  const SignCriterion& top = criterion(levels() - 1);
  if (box_size(box) >= kShrink * std::min(box_size(boxes_.back()), too_large_) ||
      top.share_in_play(box) > most_kept) {
    return;
  }
  if (std::optional<SignCriterion> folded = top.fold(box, fold_bytes_)) {
    boxes_.push_back(box);
    folds_.push_back(*std::move(folded));
  } else {
    too_large_ = box_size(box);
  }
}

void FoldStack::pop() {
  boxes_.pop_back();
  folds_.pop_back();
}

void FoldStack::follow(const std::vector<Point>& points) {
  const auto outside = [&](const Point& point) { return level_of(point) < levels() - 1; };
  while (4 * std::ranges::count_if(points, outside) > std::ssize(points)) pop();
  if (pairs_in_play() <= kLanes) return;
  // A stray from the first fold costs a pass over all pairs, so that one gets more room. A fold
  // costs about as much as a generation, and pays only if it drops most pairs.
  constexpr double kFirstMargin = 1, kMargin = 0.35, kMostKept = 0.35;
  push(within(core_box(points, levels() == 1 ? kFirstMargin : kMargin), boxes_.back()), kMostKept);
}

const SignCriterion& FoldStack::around(const Box& box, double room) {
  while (levels() > 1 && !holds(boxes_.back(), box)) pop();
  if (pairs_in_play() > Tile::kSize / 2) {
    Box wanted;
    wanted.reserve(box.size());
    for (const auto& side : box) {
      const double more = (room - 1) / 2 * side.width();
      wanted.push_back({side.lower - more, side.upper + more});
    }
    constexpr double kMostKept = 0.6;
    push(levels() > 1 ? within(wanted, boxes_.back()) : wanted, kMostKept);
  }
  return criterion(levels() - 1);
}

std::vector<std::int64_t> FoldStack::losses(const std::vector<Point>& points) {
  follow(points);
  std::vector<int> homes(points.size());
  std::ranges::transform(points, homes.begin(),
                         [&](const Point& point) { return level_of(point); });
  std::vector<std::int64_t> result(points.size());
  std::vector<const Point*> own;
  own.reserve(points.size());
  for (int level = std::ranges::min(homes); level < levels(); ++level) {
    own.clear();
    for (std::size_t p = 0; p < points.size(); ++p) {
      if (homes[p] == level) own.push_back(&points[p]);
    }
    if (own.empty()) continue;
    const std::vector<std::int64_t> found = criterion(level).losses_at(own);
    for (std::size_t i = 0; i < own.size(); ++i) result[own[i] - points.data()] = found[i];
  }
  return result;
}

}  // namespace bundlesim
