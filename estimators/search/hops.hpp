#pragma once

#include "estimators/search/descent.hpp"
#include "estimators/search/fold_stack.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// `hop` first searches this many of the descent's radii to each side.
inline constexpr double kHopWindow = 2;

/// With no more pairs than this, the next valley is often about as deep, and cheap to search.
inline constexpr std::size_t kFewPairs = 40'000;

/// The best local minimum that it finds around the end of a descent. It jumps `tries` times to a
/// random point nearby, goes down from there, and keeps any gain. It then does the same in ever
/// smaller windows.
Point hop(FoldStack& stack, Descent descent, int tries, Stream& stream);

}  // namespace bundlesim
