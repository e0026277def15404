#pragma once

#include <optional>
#include <span>

#include "estimators/matching/open_segment.hpp"
#include "estimators/matching/step.hpp"
#include "estimators/matching/sweep_window.hpp"

namespace bundlesim {

/// The jumps of a step as some of its draws see them, a draw in each lane. It keeps references.
class DrawnJumps {
 public:
  DrawnJumps(const Step& step, const Jumps& jumps, const Matching& matching, const Redraw& draws);

  /// Turns to these draws, which are in rising order.
  void select(std::span<const int> draws);

  const Jumps& jumps() const { return jumps_; }
  /// The draws, and some to spare.
  int lanes() const { return sweep_.draws; }
  /// The segments with a jump in the draws' range, or with the last one before it.
  SegmentSpan segments_in_range() const;

  /// Fills these segments. Brent's search asks only for levels, and gets no peaks.
  void summarise(const SegmentSpan& span, const DrawnSegments& out) const;
  OpenSegment::Changes changes_of(int lane) const;

 private:
  void find_fitted_indices(const Matching& matching);
  const std::uint8_t* counts(int unit) const {
    return resamples_->counts(step_.pairs.person[unit]) + first_;
  }
  const double* covariates(std::size_t unit) const {
    return covariates_.data() + unit * sweep_.gap_count;
  }
  void find_gaps(std::size_t jump, float* gaps) const;
  void changes(int lane, std::size_t first, std::size_t count, double* out) const;
  float kernel(std::size_t jump, int lane) const;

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
  /// The lanes have the draws of these resamples from `first_` on.
  const Resamples* resamples_ = nullptr;
  int first_ = 0;
  std::optional<Resamples> picked_;
};

}  // namespace bundlesim
