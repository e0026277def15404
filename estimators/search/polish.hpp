#pragma once

#include "estimators/search/fold_stack.hpp"

namespace bundlesim {

/// Exact line searches along each coefficient in turn, until none gains. Each coefficient ends at
/// the midpoint of its plateau.
Optimum polish(const FoldStack& stack, const Point& start);

}  // namespace bundlesim
