#include "estimators/search/evolution.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim {
namespace {

double anywhere_in(const Range& range, Stream& stream) {
  return std::lerp(range.lower, range.upper, stream.uniform());
}

}  // namespace

Evolution::Evolution(FoldStack& stack, const Search& search, Stream& stream)
    : range_(search.range),
      members_(search.population * stack.box(0).size(), Point(stack.box(0).size())) {
  for (Point& member : members_) {
    for (double& x : member) x = anywhere_in(range_, stream);
  }
  trials_ = members_;
  losses_ = stack.losses(members_);
}

void Evolution::breed(std::size_t parent, const Point& leader, const Strategy& strategy,
                      Stream& stream) {
  std::size_t a = parent;
  std::size_t b = parent;
  while (a == parent) a = stream.below(members_.size());
  while (b == parent || b == a) b = stream.below(members_.size());
  Point& trial = trials_[parent];
  trial = members_[parent];
  std::size_t k = stream.below(trial.size());
  std::size_t changed = 0;
  do {
    trial[k] +=
        strategy.pull * (leader[k] - trial[k]) + strategy.step * (members_[a][k] - members_[b][k]);
    if (trial[k] < range_.lower || trial[k] > range_.upper) trial[k] = anywhere_in(range_, stream);
    if (++k == trial.size()) k = 0;
  } while (++changed < trial.size() && stream.uniform() < strategy.crossover);
}

void Evolution::advance(const Strategy& strategy, FoldStack& stack, Stream& stream) {
  const Point& leader = best();
  for (std::size_t i = 0; i < members_.size(); ++i) breed(i, leader, strategy, stream);
  const std::vector<std::int64_t> trial_losses = stack.losses(trials_);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    if (trial_losses[i] > losses_[i]) continue;
    members_[i].swap(trials_[i]);
    losses_[i] = trial_losses[i];
  }
}

const Point& Evolution::best() const {
  return members_[std::ranges::min_element(losses_) - losses_.begin()];
}

Point Evolution::spread() const {
  const auto count = static_cast<double>(members_.size());
  Point spread(members_[0].size());
  for (std::size_t k = 0; k < spread.size(); ++k) {
    double mean = 0;
    for (const Point& member : members_) mean += member[k] / count;
    for (const Point& member : members_) spread[k] += (member[k] - mean) * (member[k] - mean);
    spread[k] = std::sqrt(spread[k] / count);
  }
  return spread;
}

}  // namespace bundlesim
