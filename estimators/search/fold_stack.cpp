#include "estimators/search/fold_stack.hpp"

#include <algorithm>
#include <limits>

namespace bundlesim {
namespace {

/// The pairs in play grow with the sum of the widths, not with the volume.
double box_size(const Box& box) {
  double size = 0;
  for (const Range& range : box) size += range.width();
  return size;
}

bool encloses(const Box& outer, const Box& inner) {
  return std::ranges::equal(outer, inner, [](const Range& a, const Range& b) {
    return a.lower <= b.lower && b.upper <= a.upper;
  });
}

Box bounding_box(const std::vector<Point>& points) {
  Box box;
  for (const double x : points.front()) box.push_back({x, x});
  for (const Point& point : points) {
    for (std::size_t k = 0; k < box.size(); ++k) {
      box[k] = {std::min(box[k].lower, point[k]), std::max(box[k].upper, point[k])};
    }
  }
  return box;
}

}  // namespace

FoldStack::FoldStack(const SignCriterion& criterion, Box box)
    : root_(criterion), boxes_{std::move(box)}, too_large_(std::numeric_limits<double>::max()) {}

const SignCriterion& FoldStack::around(const std::vector<Point>& points) {
  constexpr double kMargin = 0.15;  // Leaves room for the next generations.
  // A fold costs about as much as a generation, and pays only if it drops most pairs.
  constexpr double kShrink = 0.6;
  constexpr double kMostKept = 0.35;
  Box wanted = bounding_box(points);
  while (levels() > 1 && !encloses(boxes_.back(), wanted)) {
    boxes_.pop_back();
    folds_.pop_back();
  }
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    const double margin = kMargin * wanted[k].width();
    wanted[k] = {std::max(wanted[k].lower - margin, boxes_.back()[k].lower),
                 std::min(wanted[k].upper + margin, boxes_.back()[k].upper)};
  }
  const SignCriterion& top = criterion(levels() - 1);
  if (top.pairs() <= kLanes ||
      box_size(wanted) >= kShrink * std::min(box_size(boxes_.back()), too_large_) ||
      top.share_in_play(wanted) > kMostKept) {
    return top;
  }
  std::optional<SignCriterion> folded = top.fold(wanted);
  if (!folded) {
    too_large_ = box_size(wanted);
    return top;
  }
  boxes_.push_back(std::move(wanted));
  return folds_.emplace_back(*std::move(folded));
}

}  // namespace bundlesim
