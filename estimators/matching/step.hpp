#pragma once

#include <optional>
#include <span>

#include "estimators/inference/resamples.hpp"
#include "estimators/matching/jumps.hpp"
#include "estimators/matching/sweep.hpp"
#include "estimators/matching/weights.hpp"
#include "model/fit.hpp"

namespace bundlesim {

/// The bootstrap draws of a step.
struct Redraw {
  const Resamples& resamples;
  DrawRule rule;
  /// For each draw, its estimates of the earlier steps.
  std::span<const Coefficients> earlier;
  Search search;
};

/// The most bytes for each pair in a search by differential evolution: its weight, its place in a
/// tile, and its copies in folds.
constexpr double evolution_pair_bytes(int dimension) { return 8 + 3.5 * 4.25 * (dimension + 2); }

/// What the bandwidths and draws of one step share. It keeps a reference to the sample.
struct Step {
  /// `hull` holds every range that the exact or Brent's search will use. Without it, or with
  /// several free coefficients, searches are by differential evolution.
  Step(const Sample& data, StepPlan terms, const std::optional<Range>& hull);
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;

  PairWeights weights(const Matching& matching, const Coefficients* earlier) const {
    return weigh(sample, plan, pairs, matching, earlier);
  }

  Optimum maximise(const PairWeights& weights, const Search& search, const Stream& stream) const;
  /// The maximum in each draw. Bandwidths stay as they are in the sample.
  std::vector<Point> redraw(const Matching& matching, const Redraw& draws,
                            const Stream& stream) const;
  /// The criterion along coefficient k.
  Curve curve(const PairWeights& weights, const Point& theta, int k, const Range& range) const;

  const Sample& sample;
  StepPlan plan;
  Pairs pairs;
  std::optional<Jumps> jumps;
};

}  // namespace bundlesim
