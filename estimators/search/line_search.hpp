#pragma once

#include "estimators/search/fold_stack.hpp"

namespace bundlesim {

struct LineMinimum {
  /// The widest interval of least loss. Of several, the nearest to the starting point.
  Range plateau;
  /// How much less the loss is there than at the starting point.
  std::int64_t gain = 0;
};

/// The exact minimum along one coefficient within `range`, with the others as in `theta`.
LineMinimum line_minimum(const SignCriterion& criterion, const Point& theta, int coefficient,
                         const Range& range);

/// Exact line searches along each coefficient in turn, until none gains. Each coefficient ends at
/// the midpoint of its plateau.
Optimum polish(const FoldStack& stack, const Point& start);

/// Near the minimum along one coefficient: the best of some thousands of evenly spaced values
/// within `range`. It takes a small part of the time of `line_minimum`.
double scan_line(const SignCriterion& criterion, const Point& theta, int coefficient,
                 const Range& range);

/// How far the valley around θ reaches along one coefficient: half the span of the values whose
/// loss is above the least by no more than the noise of the jumps between them explains.
double valley_radius(const SignCriterion& criterion, const Point& theta, int coefficient,
                     const Range& range);

}  // namespace bundlesim
