#pragma once

#include <vector>

#include "estimators/matching/open_segment.hpp"
#include "estimators/matching/weights.hpp"

namespace bundlesim {

/// A criterion along its one coefficient, less its value before the first segment. It holds a
/// summary of each segment of jumps, and opens only the few segments that a search needs.
class Profile {
 public:
  struct Segment {
    /// The change over the whole segment.
    double sum;
    /// The greatest change from its start up to the end of a jump that is not tied, or −∞.
    double peak;
  };

  /// The segments are those from `first_segment` on, and hold every place that is asked about.
  Profile(const Jumps& jumps, std::size_t first_segment, std::vector<Segment> segments,
          OpenSegment::Changes changes);
  /// Keeps a reference to the weights.
  Profile(const Jumps& jumps, const PairWeights& weights);

  double at(double x);

  /// By the exact or by Brent's search. The range lies within that of the jumps.
  Optimum maximise(const Search& search);

 private:
  // A position is the number of jumps passed.
  bool exists(std::size_t position) const { return position == 0 || !jumps_.tied(position - 1); }
  double level(std::size_t position);
  /// The greatest level within a segment.
  double peak(std::size_t segment) const {
    return starts_[segment - first_segment_] + segments_[segment - first_segment_].peak;
  }
  std::size_t best_position(std::size_t first, std::size_t last);
  Range best_plateau(const Range& range);

  const Jumps& jumps_;
  std::size_t first_segment_;
  std::vector<Segment> segments_;
  /// The level at the start of each segment.
  std::vector<double> starts_;
  OpenSegment open_;
};

}  // namespace bundlesim
