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

class Evolution {
 public:
  /// The members start anywhere in the range.
  Evolution(FoldStack& stack, const Search& search, Stream& stream)
      : members_(search.population * stack.box(0).size(), Point(stack.box(0).size())) {
    for (Point& member : members_) {
      for (double& x : member) x = anywhere_in(search.range, stream);
    }
    losses_ = stack.losses(members_);
    trials_ = members_;
  }

  void advance(const Strategy& strategy, FoldStack& stack, const Range& range, Stream& stream) {
    const Point& leader = best();
    for (std::size_t i = 0; i < members_.size(); ++i) {
      breed(members_, i, leader, strategy, range, stream, trials_[i]);
    }
    const std::vector<std::int64_t> trial_losses = stack.losses(trials_);
    idle_ = std::ranges::min(trial_losses) < std::ranges::min(losses_) ? 0 : idle_ + 1;
    for (std::size_t i = 0; i < members_.size(); ++i) {
      if (trial_losses[i] > losses_[i]) continue;
      members_[i].swap(trials_[i]);
      losses_[i] = trial_losses[i];
    }
  }

  const Point& best() const {
    return members_[std::ranges::min_element(losses_) - losses_.begin()];
  }
  /// The generations since the best member last improved.
  int idle() const { return idle_; }
  bool level() const { return std::ranges::min(losses_) == std::ranges::max(losses_); }

 private:
  std::vector<Point> members_;
  std::vector<Point> trials_;
  std::vector<std::int64_t> losses_;
  int idle_ = 0;
};

/// Searches the widest fold with few pairs, and wider ones while the plateau runs to its edge.
LineMinimum search_line(const FoldStack& stack, const Point& theta, int k) {
  constexpr std::size_t kManyPairs = 20'000;
  int level = 0;
  while (level < stack.level_of(theta) && stack.criterion(level).pairs() > kManyPairs) ++level;
  const Range& whole = stack.box(0)[k];
  for (;; --level) {
    const Range& window = stack.box(level)[k];
    const LineMinimum found = line_minimum(stack.criterion(level), theta, k, window);
    const bool cut_below = found.plateau.lower == window.lower && window.lower != whole.lower;
    const bool cut_above = found.plateau.upper == window.upper && window.upper != whole.upper;
    if (!cut_below && !cut_above) return found;
  }
}

Optimum polish(const FoldStack& stack, const Point& start) {
  constexpr int kMaxRounds = 20;
  const int dimension = static_cast<int>(start.size());
  Optimum optimum{start, Box(dimension)};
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

}  // namespace

Optimum evolve(const SignCriterion& criterion, const Search& search, Stream stream) {
  FoldStack stack(criterion, Box(criterion.model().dimension, search.range));
  Evolution shared(stack, search, stream);
  const auto smooth = [&] { return is_smooth(stack.pairs_in_play(), criterion.pairs()); };
  int start = 0;
  for (; start < search.generations && smooth(); ++start) {
    shared.advance(kContract, stack, search.range, stream);
  }
  // Where the descent was the dear part, two searches among the local minima go on from it, each
  // until it stalls.
  const int searches = start > 0 ? 2 : 1;
  Optimum best;
  std::int64_t least = INT64_MAX;
  for (int attempt = 0; attempt < searches; ++attempt) {
    Evolution own = shared;
    bool descending = false;
    for (int generation = start; generation < search.generations; ++generation) {
      own.advance(kExplore, stack, search.range, stream);
      // A population that contracted too soon spreads out of every fold and descends again. The
      // next search shares that descent too.
      descending |= stack.levels() == 1;
      if (descending && start > 0 && !smooth()) {
        shared = own;
        descending = false;
      }
      if (stack.pairs_in_play() == 0 && own.level()) break;
      if (searches > 1 && own.idle() >= search.generations / 4) break;
    }
    Optimum found = polish(stack, own.best());
    const std::int64_t loss = stack.criterion(stack.level_of(found.theta)).losses({found.theta})[0];
    if (loss < least) best = std::move(found);
    least = std::min(least, loss);
  }
  return best;
}

}  // namespace bundlesim
