#include "estimators/matching/step.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "estimators/matching/profile.hpp"
#include "estimators/matching/sweep_draws.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/search/restarts.hpp"

namespace bundlesim {
namespace {

/// A pair of weight w loses |w| unless sgn(w) · Δz'θ is above zero.
SignModel rank_model(int dimension) {
  std::vector<int> coefficients(dimension);
  std::iota(coefficients.begin(), coefficients.end(), 0);
  return {dimension, {coefficients}, {above_zero(0)}};
}

/// The criterion falls by twice this for each unit of loss.
double loss_unit(const Pairs& pairs, const PairWeights& weights) {
  return std::max(largest_weight(pairs, weights), 1e-290) / kMaxPairLoss;
}

SignCriterion rank_losses(const SignModel& model, const Pairs& pairs, const PairWeights& weights) {
  const double scale = 1 / loss_unit(pairs, weights);
  std::vector<Tile> tiles;
  for (const Pairs::Run& run : pairs.runs) {
    for (int other = run.first; other < run.first + run.count; ++other) {
      const double weight = scale * weights[pairs.number(run.chooser, other)];
      if (std::abs(weight) < 0.5) continue;
      if (tiles.empty() || tiles.back().count == Tile::kSize) tiles.emplace_back(model);
      Tile& tile = tiles.back();
      for (int k = 0; k < pairs.z.count(); ++k) {
        const double gap = pairs.z[k][run.chooser] - pairs.z[k][other];
        tile.z(k)[tile.count] = static_cast<float>(std::copysign(1.0, weight) * gap);
      }
      tile.loss(0)[tile.count++] = static_cast<std::uint32_t>(std::llrint(std::abs(weight)));
    }
  }
  if (!tiles.empty()) tiles.back().pad(model);
  return {model, std::move(tiles)};
}

}  // namespace

Step::Step(const Sample& data, StepPlan terms, const std::optional<Range>& hull)
    : sample(data), plan(std::move(terms)), pairs(sample, plan) {
  if (hull && pairs.dimension() == 1) jumps.emplace(pairs, *hull);
}

Optimum Step::maximise(const PairWeights& weights, const Search& search,
                       const Stream& stream) const {
  if (jumps) return Profile(*jumps, weights).maximise(search);
  const SignModel model = rank_model(pairs.dimension());
  return minimise_repeatedly(rank_losses(model, pairs, weights), search, stream);
}

std::vector<Point> Step::redraw(const Matching& matching, const Redraw& draws,
                                const Stream& stream) const {
  if (jumps) return maximise_draws(*this, *jumps, matching, draws);
  std::vector<Point> maxima(draws.earlier.size());
  const double bytes = static_cast<double>(pairs.count) * evolution_pair_bytes(pairs.dimension());
  // Only the kernels of fitted indices differ between the draws.
  const bool fitted = std::ranges::any_of(plan.front().smooth, &Matched::fitted);
  const PairWeights shared = fitted ? nullptr : weights(matching, nullptr);
  for_each_within_memory(static_cast<int>(maxima.size()), bytes, [&](int draw) {
    const PairWeights drawn =
        fitted ? weights(matching, &draws.earlier[draw]) : make_aligned<double>(pairs.count);
    const double* kernels = fitted ? drawn.get() : shared.get();
    std::vector<std::uint8_t> counts(pairs.units());
    for (int unit = 0; unit < pairs.units(); ++unit)
      counts[unit] = draws.resamples.counts(pairs.person[unit])[draw];
    for (const Pairs::Run& run : pairs.runs) {
      for (int other = run.first; other < run.first + run.count; ++other) {
        const std::size_t pair = pairs.number(run.chooser, other);
        drawn[pair] = kernels[pair] * draws.rule(counts[run.chooser], counts[other]);
      }
    }
    maxima[draw] = maximise(drawn, draws.search, stream.fork("draw", draw)).theta;
  });
  return maxima;
}

Curve Step::curve(const PairWeights& weights, const Point& theta, int k, const Range& range) const {
  const double value = rank_criterion(pairs, weights, theta);
  if (!jumps) {
    const SignModel model = rank_model(pairs.dimension());
    return trace_curve(rank_losses(model, pairs, weights), theta, k, range, value,
                       -2 * loss_unit(pairs, weights));
  }
  Profile profile(*jumps, weights);
  const double offset = value - profile.at(theta[0]);
  Curve curve{"", curve_points(range, theta[0]), {}};
  for (const double x : curve.at) curve.criterion.push_back(offset + profile.at(x));
  return curve;
}

}  // namespace bundlesim
