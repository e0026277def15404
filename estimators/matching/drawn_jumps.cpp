#include "estimators/matching/drawn_jumps.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kJumpsPerTask = 16384, kSegmentsPerTask = 8;

}  // namespace

DrawnJumps::DrawnJumps(const Step& step, const Jumps& jumps, const Matching& matching,
                       const Redraw& draws)
    : step_(step), jumps_(jumps), draws_(draws), changes_(make_aligned<float>(jumps.size())) {
  // Relative to the largest, since floats could not hold them all.
  const PairWeights weights = step.weights(matching, nullptr);
  const double scale = 1 / std::max(largest_weight(step.pairs, weights), 1e-290);
  in_parallel(tbb::blocked_range<std::size_t>(0, jumps.size(), kJumpsPerTask),
              [&](const auto& part) {
                for (std::size_t i = part.begin(); i < part.end(); ++i) {
                  jumps.prefetch_weight(i, weights.get());
                  const double change = scale * jumps.change(i) * weights[jumps.pair(i)];
                  changes_[i] = std::abs(change) < 1e-18 ? 0 : static_cast<float>(change);
                }
              });
  sweep_.rule = draws.rule;
  find_fitted_indices(matching);
}

void DrawnJumps::find_fitted_indices(const Matching& matching) {
  // Gaps are scaled so that exp(−u²/2) is 2^(−g²), or so that a taper ends at g = 1.
  const Kernel& own = matching.kernel;
  const double squared_scale = own.taper > 0 ? 1 : std::numbers::log2e / 2;
  sweep_.taper = own.taper;
  for (std::size_t power = 0; power < own.polynomial.size(); ++power) {
    sweep_.polynomial.push_back(
        static_cast<float>(own.polynomial[power] / std::pow(squared_scale, power)));
  }
  std::vector<Eigen::VectorXd> columns;
  const Term& term = step_.plan.front();  // Only a step with one term matches fitted indices.
  for (std::size_t k = 0; k < term.smooth.size(); ++k) {
    const double h = matching.bandwidths.front()[k];
    if (!term.smooth[k].fitted() || h == 0) continue;
    const Eigen::MatrixXd& x = step_.sample.x[term.smooth[k].index];
    sources_.push_back(step_of(step_.sample.layout, term.smooth[k].index));
    sweep_.free.push_back(static_cast<int>(x.cols()) - 1);
    for (const auto& column : x.colwise())
      columns.emplace_back(column * std::sqrt(squared_scale) / (h * own.reach));
  }
  sweep_.gap_count = static_cast<int>(columns.size());
  for (const int row : step_.pairs.row) {
    for (const Eigen::VectorXd& column : columns) covariates_.push_back(column[row]);
  }
}

void DrawnJumps::select(std::span<const int> draws) {
  const bool in_place =
      draws.front() % kLanes == 0 && draws.back() - draws.front() < std::ssize(draws);
  resamples_ = in_place ? &draws_.resamples : &picked_.emplace(draws_.resamples, draws);
  first_ = in_place ? draws.front() : 0;
  sweep_.draws = static_cast<int>(blocks_of(draws.size(), kLanes)) * kLanes;
  sweep_.theta.clear();
  for (std::size_t index = 0; index < sources_.size(); ++index) {
    for (int k = 0; k < sweep_.free[index]; ++k) {
      for (const int draw : draws) {
        sweep_.theta.push_back(static_cast<float>(draws_.earlier[draw][sources_[index]][k]));
      }
      sweep_.theta.resize(sweep_.theta.size() + sweep_.draws - draws.size());
    }
  }
}

SegmentSpan DrawnJumps::segments_in_range() const {
  const Range& range = draws_.search.range;
  std::size_t end = jumps_.count_below(range.upper);
  while (end > 0 && jumps_.tied(end - 1)) ++end;
  return {jumps_.locate(jumps_.count_below(range.lower)).segment,
          blocks_of(end, jumps_.segment_size())};
}

void DrawnJumps::find_gaps(std::size_t jump, float* gaps) const {
  const std::size_t count = sweep_.gap_count;
  const double* a = covariates(jumps_.chooser(jump));
  const double* b = covariates(jumps_.other(jump));
  if (count == 4) {  // Two goods with one free coefficient.
    Eigen::Array4f::Map(gaps) = (Eigen::Array4d::Map(a) - Eigen::Array4d::Map(b)).cast<float>();
    return;
  }
  for (std::size_t k = 0; k < count; ++k) gaps[k] = static_cast<float>(a[k] - b[k]);
}

void DrawnJumps::summarise(const SegmentSpan& span, const DrawnSegments& out) const {
  const std::size_t size = jumps_.segment_size();
  const bool levels_only = draws_.search.method == Search::Method::kBrent;
  const tbb::blocked_range<std::size_t> all(span.first, span.end, kSegmentsPerTask);
  in_parallel(all, [&](const auto& part) {
    std::vector<SweepJump> segment(size);
    std::vector<float> gaps(size * sweep_.gap_count);
    for (std::size_t s = part.begin(); s < part.end(); ++s) {
      const std::size_t count = std::min(size, jumps_.size() - s * size);
      for (std::size_t k = 0, i = s * size; k < count; ++k, ++i) {
        float* own = gaps.data() + k * sweep_.gap_count;
        find_gaps(i, own);
        segment[k] = {counts(jumps_.chooser(i)), counts(jumps_.other(i)), changes_[i],
                      levels_only || jumps_.tied(i), sources_.empty() ? nullptr : own};
      }
      sweep_draws(sweep_, {segment.data(), count}, out.sums(s),
                  levels_only ? nullptr : out.peaks(s));
    }
  });
}

float DrawnJumps::kernel(std::size_t jump, int lane) const {
  const double* a = covariates(jumps_.chooser(jump));
  const double* b = covariates(jumps_.other(jump));
  const auto next_gap = [&] { return static_cast<float>(*a++ - *b++); };
  const float* theta = sweep_.theta.data() + lane;
  float product = 1;
  float distance = 0;
  for (const int free : sweep_.free) {
    float gap = next_gap();
    for (int k = 0; k < free; ++k, theta += sweep_.draws) gap += next_gap() * *theta;
    distance += gap * gap;
    if (sweep_.taper > 0 && gap * gap >= 1) return 0;
    for (int power = 0; power < sweep_.taper; ++power) product *= 1 - gap * gap;
    float factor = sweep_.polynomial.back();
    for (std::size_t power = sweep_.polynomial.size() - 1; power-- > 0;) {
      factor = factor * gap * gap + sweep_.polynomial[power];
    }
    product *= factor;
  }
  if (sweep_.taper > 0) return product;
  return distance < Sweep::kFar ? product * std::exp2(-distance) : 0;
}

void DrawnJumps::changes(int lane, std::size_t first, std::size_t count, double* out) const {
  for (std::size_t i = first; i < first + count; ++i) {
    out[i - first] =
        changes_[i] * sweep_.rule(counts(jumps_.chooser(i))[lane], counts(jumps_.other(i))[lane]);
  }
  if (sources_.empty()) return;
  // Most pairs are not in the draw. Listing the others first spares a branch that is a toss-up.
  constexpr std::size_t kListed = 64;
  for (std::size_t start = 0; start < count; start += kListed) {
    std::array<std::size_t, kListed> drawn;
    std::size_t size = 0;
    for (std::size_t i = start; i < std::min(count, start + kListed); ++i) {
      drawn[size] = i;
      size += out[i] != 0 ? 1 : 0;
    }
    for (const std::size_t i : std::span(drawn).first(size))
      out[i] = static_cast<float>(out[i]) * kernel(first + i, lane);
  }
}

OpenSegment::Changes DrawnJumps::changes_of(int lane) const {
  return [this, lane](std::size_t first, std::size_t count, double* out) {
    changes(lane, first, count, out);
  };
}

}  // namespace bundlesim
