#pragma once

#include "estimators/search/descent.hpp"
#include "estimators/search/fold_stack.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// A window reaches this many of the descent's radii to each side of its point.
inline constexpr double kHopWindow = 2;

/// With no more pairs than this, the next valley is often about as deep, and cheap to search.
inline constexpr std::size_t kFewPairs = 40'000;

/// Basin hopping around the end of a descent. Within a window, it makes `tries` local searches,
/// each from a random displacement of the best point so far, and keeps any gain. A local search
/// either scans one coefficient at a time, or descends in all at once under a narrowing blur. The
/// window moves while the best point is near its edge, and then shrinks around it a few times.
Point hop(FoldStack& stack, Descent descent, int tries, Stream& stream);

}  // namespace bundlesim
