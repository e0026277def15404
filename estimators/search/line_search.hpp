#pragma once

#include "estimators/search/sign_criterion.hpp"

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

}  // namespace bundlesim
