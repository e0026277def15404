#include "estimators/search/evolution.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/search/fold_stack.hpp"
#include "estimators/search/line_search.hpp"

namespace bundlesim {
namespace {

/// Whether so many pairs are in play that the criterion is smooth on the scale of the population.
/// A population that contracts fast any further tends to settle on a worse local minimum.
bool is_smooth(std::size_t in_play, std::size_t all) {
  return static_cast<double>(in_play) > 140 * std::sqrt(all);
}

struct Strategy {
  double pull;       // F, towards the best member
  double step;       // F, along the difference of two members
  double crossover;  // CR
};

/// DEoptim's defaults, for a rough criterion.
constexpr Strategy kExplore{0.8, 0.8, 0.5};
/// Contracts the population several times as fast, for a smooth one.
constexpr Strategy kContract{0.7, 0.45, 0.95};

double anywhere_in(const Range& range, Stream& stream) {
  return std::lerp(range.lower, range.upper, stream.uniform());
}

/// Local-to-best mutation with exponential crossover.
void breed(const std::vector<Point>& members, std::size_t parent, const Point& best,
           const Strategy& strategy, const Range& range, Stream& stream, Point& trial) {
  std::size_t a = parent;
  std::size_t b = parent;
  while (a == parent) a = stream.below(members.size());
  while (b == parent || b == a) b = stream.below(members.size());
  trial = members[parent];
  std::size_t k = stream.below(trial.size());
  std::size_t changed = 0;
  do {
    trial[k] +=
        strategy.pull * (best[k] - trial[k]) + strategy.step * (members[a][k] - members[b][k]);
    if (trial[k] < range.lower || trial[k] > range.upper) trial[k] = anywhere_in(range, stream);
    if (++k == trial.size()) k = 0;
  } while (++changed < trial.size() && stream.uniform() < strategy.crossover);
}

Point best_member(FoldStack& stack, const Search& search, Stream& stream) {
  const std::size_t dimension = stack.box(0).size();
  std::vector<Point> members(search.population * dimension, Point(dimension));
  for (Point& member : members) {
    for (double& x : member) x = anywhere_in(search.range, stream);
  }
  std::vector<std::int64_t> losses = stack.criterion(0).losses(members);
  const auto best = [&] { return members[std::ranges::min_element(losses) - losses.begin()]; };

  std::vector<Point> trials = members;
  std::size_t in_play = stack.criterion(0).pairs();
  for (int generation = 0; generation < search.generations; ++generation) {
    const Point leader = best();
    const Strategy& strategy =
        is_smooth(in_play, stack.criterion(0).pairs()) ? kContract : kExplore;
    for (std::size_t i = 0; i < members.size(); ++i) {
      breed(members, i, leader, strategy, search.range, stream, trials[i]);
    }
    const SignCriterion& criterion = stack.around(trials);
    in_play = criterion.pairs();
    const std::vector<std::int64_t> trial_losses = criterion.losses(trials);
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (trial_losses[i] > losses[i]) continue;
      members[i].swap(trials[i]);
      losses[i] = trial_losses[i];
    }
    if (in_play == 0 && std::ranges::min(losses) == std::ranges::max(losses)) break;
  }
  return best();
}

/// Searches the widest fold with few pairs, and wider ones while the plateau runs to its edge.
LineMinimum search_line(const FoldStack& stack, const Point& theta, int k) {
  constexpr std::size_t kManyPairs = 20'000;
  const auto holds_theta = [&](int level) {
    return std::ranges::equal(stack.box(level), theta, [](const Range& range, double x) {
      return range.lower <= x && x <= range.upper;
    });
  };
  int level = 0;
  while (stack.criterion(level).pairs() > kManyPairs && level + 1 < stack.levels() &&
         holds_theta(level + 1)) {
    ++level;
  }
  const Range& whole = stack.box(0)[k];
  for (;; --level) {
    const Range& window = stack.box(level)[k];
    const LineMinimum found = line_minimum(stack.criterion(level), theta, k, window);
    const bool cut_below = found.plateau.lower == window.lower && window.lower != whole.lower;
    const bool cut_above = found.plateau.upper == window.upper && window.upper != whole.upper;
    if (!cut_below && !cut_above) return found;
  }
}

}  // namespace

Optimum evolve(const SignCriterion& criterion, const Search& search, Stream stream) {
  constexpr int kMaxRounds = 20;
  const int dimension = criterion.model().dimension;
  FoldStack stack(criterion, Box(dimension, search.range));
  Optimum optimum{best_member(stack, search, stream), Box(dimension)};
  bool gained = true;
  for (int round = 0; gained && round < kMaxRounds; ++round) {
    gained = false;
    for (int k = 0; k < dimension; ++k) {
      const auto [plateau, gain] = search_line(stack, optimum.theta, k);
      optimum.theta[k] = plateau.middle();
      optimum.plateau[k] = plateau;
      gained |= gain > 0;
    }
  }
  return optimum;
}

}  // namespace bundlesim
