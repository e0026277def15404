#include "estimators/search/polish.hpp"

#include "estimators/search/line_search.hpp"

namespace bundlesim {
namespace {

/// Searches the widest fold with few pairs, and wider ones while the plateau runs to its edge.
LineMinimum search_line(const FoldStack& stack, const Point& theta, int k) {
  constexpr std::size_t kManyPairs = 5000;
  int level = 0;
  while (level < stack.level_of(theta) && stack.criterion(level).pairs() > kManyPairs) ++level;
  const Range& whole = stack.box(0)[k];
  for (;; --level) {
    const Range window = stack.box(level)[k].within(whole);
    const LineMinimum found = line_minimum(stack.criterion(level), theta, k, window);
    const bool cut_below = found.plateau.lower == window.lower && window.lower != whole.lower;
    const bool cut_above = found.plateau.upper == window.upper && window.upper != whole.upper;
    if (!cut_below && !cut_above) return found;
  }
}

}  // namespace

Optimum polish(const FoldStack& stack, const Point& start) {
  constexpr int kMaxRounds = 20;
  const int dimension = static_cast<int>(start.size());
  Optimum optimum{start, Box(dimension)};
  // Ends once every coefficient has been searched since the last gain.
  for (int turn = 0, settled = 0; settled < dimension && turn < kMaxRounds * dimension; ++turn) {
    const int k = turn % dimension;
    const auto [plateau, gain] = search_line(stack, optimum.theta, k);
    optimum.theta[k] = plateau.middle();
    optimum.plateau[k] = plateau;
    settled = gain > 0 ? 1 : settled + 1;
  }
  return optimum;
}

}  // namespace bundlesim
