#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "estimators/numeric/columns.hpp"

namespace bundlesim {

/// A pair's weight in a draw: the product of its people's counts or, within one person of a panel,
/// 1 + spread · (count − 1). A spread of 1 is the ordinary bootstrap.
struct DrawRule {
  bool panel = false;
  float spread = 1;

  float operator()(std::uint8_t a, std::uint8_t b) const {
    return panel ? 1 + spread * static_cast<float>(a - 1) : static_cast<float>(a * b);
  }
};

/// Draws share the order of the jumps and differ only in their weights. A sweep therefore takes
/// the running sums of many draws in one pass over the jumps, a draw in each SIMD lane.
struct Sweep {
  /// Beyond this squared gap a kernel counts as 0, which keeps out slow subnormal floats.
  static constexpr float kFar = 60;

  /// A multiple of kLanes.
  int draws = 0;
  DrawRule rule;

  // MRC matches indices at each draw's own estimates. An index with the gap g multiplies the pair's
  // weight by P(g²) · 2^(−g²) or, with a taper, by P(g²) · (1 − g²)^taper for |g| < 1.
  /// For each such index, its free coefficients.
  std::vector<int> free;
  /// For each of those coefficients in turn, its value in every draw.
  std::vector<float> theta;
  std::vector<float> polynomial;
  /// The covariates of all those indices.
  int gap_count = 0;
  int taper = 0;
};

struct SweepJump {
  /// The two people's counts in the first draw of the sweep.
  const std::uint8_t* a;
  const std::uint8_t* b;
  float change;
  bool tied;
  /// The differences in the covariates of the matched indices. Null where there are none.
  const float* gaps;
};

/// For each draw, the sum and the peak of Profile::Segment. `peaks` is null if all jumps are tied.
void sweep_draws(const Sweep& sweep, std::span<const SweepJump> jumps, float* sums, float* peaks);

}  // namespace bundlesim
