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

  /// The last level whose box holds the point.
  int level_of(const Point& point) const;
  std::size_t pairs_in_play() const { return criterion(levels() - 1).pairs(); }
  int levels() const { return static_cast<int>(boxes_.size()); }
  const SignCriterion& criterion(int level) const { return level == 0 ? root_ : folds_[level - 1]; }
  const Box& box(int level) const { return boxes_[level]; }

 private:
  /// Where memory keeps the first fold narrow, the points drift to its edge, and each stray costs a
  /// pass over all pairs. After a few such passes, this moves the fold.
  void gather_strays(const std::vector<Point>& points);
  void follow(const std::vector<Point>& points);
  /// Folds the last level on the box, if that fits in memory.
  void push(const Box& box);

  const SignCriterion& root_;
  std::size_t fold_bytes_;
  std::deque<SignCriterion> folds_;
  std::vector<Box> boxes_;
  /// The size of the last box whose fold did not fit in memory.
  double too_large_ = HUGE_VAL;
  int stray_passes_ = 0;
};

}  // namespace bundlesim
