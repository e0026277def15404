#pragma once

#include <cmath>
#include <deque>
#include <vector>

#include "estimators/search/sign_criterion.hpp"

namespace bundlesim {

/// A criterion folded on ever smaller boxes, each inside the one before. As a search closes in, it
/// works on the few pairs still in play, and gets the very values that all pairs would give.
class FoldStack {
 public:
  /// Keeps a reference to the criterion, which is level 0.
  FoldStack(const SignCriterion& criterion, Box box,
            std::size_t fold_bytes = SignCriterion::kMaxFoldBytes);

  /// The loss at each point, each from the smallest fold that holds it. Folds anew, around most of
  /// the points, when that pays.
  std::vector<std::int64_t> losses(const std::vector<Point>& points);

  /// A fold that holds the box. When that pays, it folds anew on a box `room` times as wide, which
  /// may reach beyond level 0's.
  const SignCriterion& around(const Box& box, double room);

  /// The last level whose box holds the point.
  int level_of(const Point& point) const;
  std::size_t pairs_in_play() const { return criterion(levels() - 1).pairs(); }
  int levels() const { return static_cast<int>(boxes_.size()); }
  const SignCriterion& criterion(int level) const { return level == 0 ? root_ : folds_[level - 1]; }
  const Box& box(int level) const { return boxes_[level]; }

 private:
  /// Leaves the folds that a quarter of the points have left, and folds anew around the rest.
  void follow(const std::vector<Point>& points);
  /// Folds the last level on the box, if that keeps no more than this share and fits in memory.
  void push(const Box& box, double most_kept);
  void pop();

  const SignCriterion& root_;
  std::size_t fold_bytes_;
  std::deque<SignCriterion> folds_;
  std::vector<Box> boxes_;
  /// The size of the last box whose fold did not fit in memory.
  double too_large_ = HUGE_VAL;
};

}  // namespace bundlesim
