#pragma once

#include <cstdint>
#include <vector>

#include "estimators/search/fold_stack.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// Local-to-best mutation with exponential crossover.
struct Strategy {
  double pull;       ///< F, towards the best member.
  double step;       ///< F, along the difference of two members.
  double crossover;  ///< CR.
};

/// DEoptim's defaults, for a rough criterion.
inline constexpr Strategy kExplore{0.8, 0.8, 0.5};
/// Contracts the population several times as fast, for a smooth one.
inline constexpr Strategy kContract{0.7, 0.45, 0.95};

/// Differential evolution (Storn and Price). In each generation, every member is replaced by a
/// trial point, made from it and from other members, if the trial's loss is no greater.
class Evolution {
 public:
  /// The members start anywhere in the range.
  Evolution(FoldStack& stack, const Search& search, Stream& stream);

  void advance(const Strategy& strategy, FoldStack& stack, Stream& stream);

  const Point& best() const;
  /// The standard deviation of each coefficient over the members.
  Point spread() const;
  bool level() const { return std::ranges::min(losses_) == std::ranges::max(losses_); }

 private:
  void breed(std::size_t parent, const Point& leader, const Strategy& strategy, Stream& stream);

  Range range_;
  std::vector<Point> members_;
  std::vector<Point> trials_;
  std::vector<std::int64_t> losses_;
};

}  // namespace bundlesim
