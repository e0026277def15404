#include "estimators/search/minimise.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "estimators/search/evolution.hpp"
#include "estimators/search/hops.hpp"
#include "estimators/search/line_search.hpp"
#include "estimators/search/sketch.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kSketchPairs = 2048;
/// The radius, as a share of the valley's, at which the first window spans most of the valley.
constexpr double kFirstRadius = 0.8 / kHopWindow;

/// DEoptim's search.
Point explore(FoldStack& stack, const Search& search, Stream& stream) {
  Evolution members(stack, search, stream);
  for (int generation = 0; generation < search.generations; ++generation) {
    members.advance(kExplore, stack, stream);
    if (stack.pairs_in_play() == 0 && members.level()) break;
  }
  return members.best();
}

/// Evolves until the members are in one valley, where few pairs tell them apart.
Point contract(const SignCriterion& criterion, const Search& search, Stream& stream) {
  constexpr double kFewInPlay = 0.05;
  FoldStack stack(criterion, Box(criterion.model().dimension, search.range));
  Evolution members(stack, search, stream);
  for (int generation = 0; generation < search.generations; ++generation) {
    members.advance(kContract, stack, stream);
    if (criterion.share_in_play(box_around(members.best(), members.spread())) < kFewInPlay) break;
  }
  return members.best();
}

Point valley_radii(const SignCriterion& criterion, const Point& theta, const Range& range) {
  Point radii(theta.size());
  for (std::size_t k = 0; k < radii.size(); ++k) {
    radii[k] = valley_radius(criterion, theta, static_cast<int>(k), range);
  }
  return radii;
}

/// Narrows the blur if the fold of the first window would not fit in memory.
void fit_in_memory(const SignCriterion& criterion, Descent& descent) {
  const double held = 0.5 * SignCriterion::kMaxFoldBytes / static_cast<double>(criterion.bytes());
  if (held >= 1) return;
  const double share = criterion.share_in_play(descent.box(kHopWindow));
  if (share > held) descent.narrow(held / share);
}

/// Descends under ever narrower blurs, of ever more pairs. Each blur is about as wide as the valley
/// of its pairs, which smooths away the local minima there.
Descent descend(FoldStack& stack, Sketch sketch, const Search& search, Stream& stream) {
  // In radii. The first is small, to learn the way along a narrow valley while steps are cheap.
  constexpr double kFirstTolerance = 0.002, kFinerTolerance = 0.02;
  constexpr std::size_t kFinerOneIn = 16, kMostFinerPairs = 128 * kSketchPairs;
  const SignCriterion& all = stack.criterion(0);
  const auto on_sketch = [&](const Box& box) { return sketch.criterion.blurred(box); };
  const Point start = contract(sketch.criterion, search, stream);
  Descent descent(start, valley_radii(sketch.criterion, start, search.range), stack.box(0));
  descent.settle(on_sketch, kFirstTolerance);

  const std::size_t more = std::min(all.pairs() / kFinerOneIn, kMostFinerPairs);
  if (more > 2 * kSketchPairs) {
    Sketch finer = sketch_of(all, more, stream);
    descent.rescale(sketch.scale / finer.scale);
    descent.narrow(sketch.narrowing / finer.narrowing);
    sketch = std::move(finer);
    descent.settle(on_sketch, kFinerTolerance);
  }

  // One measure of a valley is noisy, so it is averaged with the last.
  Point radii = valley_radii(sketch.criterion, descent.theta(), search.range);
  for (std::size_t k = 0; k < radii.size(); ++k) radii[k] = (radii[k] + descent.radius()[k]) / 2;
  descent.set_radius(std::move(radii));
  descent.rescale(sketch.scale);
  descent.narrow(kFirstRadius * sketch.narrowing);
  fit_in_memory(all, descent);
  descent.settle([&](const Box& box) { return stack.around(box, kHopWindow).blurred(box); });
  return descent;
}

/// Where the sketch holds nearly all that matters, a few heavy pairs make many distant valleys,
/// and a blur would not keep the deepest. The hops then start from a full search of the sketch.
Descent explore_heavy_pairs(const FoldStack& stack, const Sketch& sketch, const Search& search,
                            Stream& stream) {
  FoldStack own(sketch.criterion, stack.box(0));
  const Point start = explore(own, search, stream);
  Descent descent(start, valley_radii(sketch.criterion, start, search.range), stack.box(0));
  descent.rescale(sketch.scale);
  descent.narrow(kFirstRadius);
  fit_in_memory(stack.criterion(0), descent);
  return descent;
}

}  // namespace

Optimum minimise(const SignCriterion& criterion, const Search& search, Stream stream) {
  constexpr double kNearlyAll = 0.95;
  const Box whole(criterion.model().dimension, search.range);
  // A few pairs are better stored than made afresh at each use.
  const std::optional<SignCriterion> stored =
      criterion.tiles().empty() && criterion.pairs() <= kFewPairs ? criterion.fold(whole)
                                                                  : std::nullopt;
  FoldStack stack(stored ? *stored : criterion, whole);
  if (criterion.pairs() <= 3 * kSketchPairs) return polish(stack, explore(stack, search, stream));
  Sketch sketch = sketch_of(stack.criterion(0), kSketchPairs, stream);
  Descent descent = sketch.narrowing > kNearlyAll
                        ? explore_heavy_pairs(stack, sketch, search, stream)
                        : descend(stack, std::move(sketch), search, stream);
  return polish(stack, hop(stack, std::move(descent), search.population, stream));
}

}  // namespace bundlesim
