#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "estimators/numeric/aligned.hpp"

namespace bundlesim {

/// The segments of jumps from `first` up to `end`.
struct SegmentSpan {
  std::size_t first = 0;
  std::size_t end = 0;
};

/// Profile::Segment for a span of segments and each of many draws. Not initialised.
class DrawnSegments {
 public:
  DrawnSegments(const SegmentSpan& span, std::size_t lanes)
      : first_(span.first),
        lanes_(lanes),
        values_(make_aligned<float>(2 * (span.end - span.first) * lanes)) {}

  float* sums(std::size_t segment) const { return values_.get() + 2 * (segment - first_) * lanes_; }
  float* peaks(std::size_t segment) const { return sums(segment) + lanes_; }

 private:
  std::size_t first_;
  std::size_t lanes_;
  Aligned<float> values_;
};

/// Far from its maximum the criterion lies so low that no draw's noise can lift it to the top. A
/// few scouting draws, swept over the whole range, show how far it may yet rise beyond each place.
/// The others are swept outwards from the top, until all have fallen by more than that.
class SweepWindow {
 public:
  /// The scouts' segments are filled over `whole`, whose first and last may overhang the range.
  SweepWindow(const DrawnSegments& scouts, int count, const SegmentSpan& whole);

  /// Calls `fill` for ever more segments of the `count` draws, and returns those that it filled.
  SegmentSpan sweep(const DrawnSegments& draws, int count,
                    const std::function<void(const SegmentSpan&)>& fill) const;

 private:
  SegmentSpan block(int b) const { return {edges_[b], edges_[b + 1]}; }

  /// The window grows by blocks of segments, which lie between these.
  std::vector<std::size_t> edges_;
  /// For each edge, the most that a draw may rise above its level there, to the left and right.
  std::vector<double> rise_left_;
  std::vector<double> rise_right_;
  int top_ = 0;
};

}  // namespace bundlesim
