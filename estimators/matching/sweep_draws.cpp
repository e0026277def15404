#include "estimators/matching/sweep_draws.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

#include "estimators/matching/profile.hpp"
#include "estimators/matching/sweep_window.hpp"
#include "estimators/numeric/aligned.hpp"
#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kLeastScoutedSegments = 500;
constexpr std::size_t kJumpsPerTask = 16384, kSegmentsPerTask = 8;

/// The jumps of a step as a batch of draws sees them.
class DrawnJumps {
 public:
  DrawnJumps(const Step& step, const Jumps& jumps, const Matching& matching, const Redraw& draws)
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

  /// Turns to `count` draws from `first`.
  void select(int first, int count) {
    first_ = first;
    sweep_.draws = static_cast<int>(blocks_of(count, kLanes)) * kLanes;
    sweep_.theta.clear();
    for (std::size_t index = 0; index < sources_.size(); ++index) {
      for (int k = 0; k < sweep_.free[index]; ++k) {
        for (int draw = first; draw < first + count; ++draw) {
          sweep_.theta.push_back(static_cast<float>(draws_.earlier[draw][sources_[index]][k]));
        }
        sweep_.theta.resize(sweep_.theta.size() + sweep_.draws - count);
      }
    }
  }

  int lanes() const { return sweep_.draws; }
  /// Brent's search asks only for levels.
  bool needs_peaks() const { return draws_.search.method != Search::Method::kBrent; }

  void summarise(std::size_t first_segment, std::size_t end_segment,
                 const DrawnSegments& out) const {
    const std::size_t size = jumps_.segment_size();
    std::vector<SweepJump> segment(size);
    std::vector<float> gaps(size * sweep_.gap_count);
    for (std::size_t s = first_segment; s < end_segment; ++s) {
      const std::size_t count = std::min(size, jumps_.size() - s * size);
      for (std::size_t k = 0; k < count; ++k) {
        describe(s * size + k, gaps.data() + k * sweep_.gap_count, segment[k]);
      }
      sweep_draws(sweep_, {segment.data(), count}, out.sums(s), out.peaks(s));
    }
  }

  /// For Profile::Changes.
  void changes(int draw, std::size_t first, std::size_t count, double* out) const {
    for (std::size_t i = first; i < first + count; ++i) {
      out[i - first] =
          changes_[i] * sweep_.rule(counts(jumps_.chooser(i))[draw], counts(jumps_.other(i))[draw]);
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
        out[i] = static_cast<float>(out[i]) * kernel(first + i, draw);
    }
  }

 private:
  void find_fitted_indices(const Matching& matching) {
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

  const std::uint8_t* counts(int unit) const {
    return draws_.resamples.counts(step_.pairs.person[unit]) + first_;
  }

  const double* covariates(std::size_t unit) const {
    return covariates_.data() + unit * sweep_.gap_count;
  }

  void describe(std::size_t i, float* gaps, SweepJump& jump) const {
    jump = {counts(jumps_.chooser(i)), counts(jumps_.other(i)), changes_[i],
            !needs_peaks() || jumps_.tied(i), sources_.empty() ? nullptr : gaps};
    find_gaps(i, gaps);
  }

  void find_gaps(std::size_t jump, float* gaps) const {
    const std::size_t count = sweep_.gap_count;
    const double* a = covariates(jumps_.chooser(jump));
    const double* b = covariates(jumps_.other(jump));
    if (count == 4) {  // Two goods with one free coefficient.
      Eigen::Array4f::Map(gaps) = (Eigen::Array4d::Map(a) - Eigen::Array4d::Map(b)).cast<float>();
      return;
    }
    for (std::size_t k = 0; k < count; ++k) gaps[k] = static_cast<float>(a[k] - b[k]);
  }

  float kernel(std::size_t jump, int draw) const {
    const double* a = covariates(jumps_.chooser(jump));
    const double* b = covariates(jumps_.other(jump));
    const auto next_gap = [&] { return static_cast<float>(*a++ - *b++); };
    const float* theta = sweep_.theta.data() + draw;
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

  const Step& step_;
  const Jumps& jumps_;
  const Redraw& draws_;
  /// Without the counts, and without the kernels of fitted indices.
  Aligned<float> changes_;
  /// For each fitted index, the step that estimates its coefficients.
  std::vector<int> sources_;
  /// The scaled covariates of the fitted indices, unit by unit.
  std::vector<double> covariates_;
  Sweep sweep_;
  int first_ = 0;
};

/// The segments with a jump in the range, or with the last one before it.
SegmentSpan segments_in(const Jumps& jumps, const Range& range) {
  std::size_t end = jumps.count_below(range.upper);
  while (end > 0 && jumps.tied(end - 1)) ++end;
  return {(std::max<std::size_t>(jumps.count_below(range.lower), 1) - 1) / jumps.segment_size(),
          blocks_of(end, jumps.segment_size())};
}

/// The maximum of one draw, whose segments are filled over `span`.
Point maximise_lane(const Jumps& jumps, const DrawnJumps& drawn, const DrawnSegments& segments,
                    const SegmentSpan& span, int lane, const Search& search) {
  std::vector<Profile::Segment> own(span.end - span.first);
  for (std::size_t s = span.first; s < span.end; ++s) {
    own[s - span.first] = {segments.sums(s)[lane],
                           drawn.needs_peaks() ? segments.peaks(s)[lane] : 0};
  }
  Profile profile(jumps, span.first, std::move(own),
                  [&](std::size_t from, std::size_t size, double* out) {
                    drawn.changes(lane, from, size, out);
                  });
  return profile.maximise(search).theta;
}

}  // namespace

std::vector<Point> maximise_draws(const Step& step, const Jumps& jumps, const Matching& matching,
                                  const Redraw& draws) {
  const auto total = static_cast<int>(draws.earlier.size());
  std::vector<Point> maxima(total);
  DrawnJumps drawn(step, jumps, matching, draws);
  const SegmentSpan whole = segments_in(jumps, draws.search.range);
  // Brent's search looks at levels far from the top, and scouts pay only where the work is large.
  const bool scouted = draws.search.method == Search::Method::kExact && total >= 4 * kLanes &&
                       whole.end - whole.first >= kLeastScoutedSegments;
  std::optional<SweepWindow> window;
  for (int first = 0, count = 0; first < total; first += count) {
    count = scouted && !window ? kLanes : std::min(kSweepDraws, total - first);
    drawn.select(first, count);
    const DrawnSegments segments(jumps.segments(), drawn.lanes());
    const auto fill = [&](const SegmentSpan& span) {
      in_parallel(tbb::blocked_range<std::size_t>(span.first, span.end, kSegmentsPerTask),
                  [&](const auto& part) { drawn.summarise(part.begin(), part.end(), segments); });
    };
    SegmentSpan span = whole;
    Search search = draws.search;
    if (window) {
      span = window->sweep(segments, count, fill);
      const std::size_t size = jumps.segment_size();
      if (span.first > whole.first) search.range.lower = jumps.place(span.first * size);
      if (span.end < whole.end) search.range.upper = jumps.place(span.end * size - 1);
    } else {
      fill(whole);
      if (scouted) window.emplace(segments, count, whole);
    }
    in_parallel(0, count, [&](int lane) {
      maxima[first + lane] = maximise_lane(jumps, drawn, segments, span, lane, search);
    });
  }
  return maxima;
}

}  // namespace bundlesim
