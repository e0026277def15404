#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

/// The best bandwidth on a grid, how it moves with N, and how a chosen one compares with it.
namespace bundlesim::reports {

/// A stretch of a grid's axis. An end that reaches the grid's own may lie beyond it.
struct Stretch {
  double low = kMissing;
  double high = kMissing;
};

/// The RMSE of one parameter along one axis, at one N.
struct BandwidthProfile {
  /// At least three, with the axis's values in increasing order.
  std::vector<const Point*> points;
  std::vector<double> values;
  /// Where the interpolated RMSE is least, and that RMSE.
  double best = kMissing;
  double rmse = kMissing;
  /// A 95% Monte Carlo interval for `best`, and the MCSE of its logarithm.
  Stretch interval{};
  double log_error = kMissing;
  /// Where the RMSE is at most kNearBest times the least.
  Stretch near{};

  std::int64_t n() const { return points.front()->cell().n; }
  bool at_end(double value) const { return value <= values.front() || value >= values.back(); }
};

inline constexpr double kNearBest = 1.1;

/// Interpolates the profile whose points and values are set.
void locate_best(BandwidthProfile& profile, const std::string& parameter);

/// The profiles of one parameter along one bandwidth's constant. Any other bandwidth is at its
/// best.
struct BandwidthSweep {
  const Series* series = nullptr;
  std::string axis;
  std::string parameter;
  /// The design's constants and the other options that change the estimates.
  Settings held;
  /// At least two, in increasing N.
  std::vector<BandwidthProfile> profiles{};
  /// The power of N in the estimator's own bandwidth; NaN if it has not said.
  double own_exponent = kMissing;
  /// That in the best bandwidth or, if the former is NaN, in the best value of the option. NaN
  /// unless two profiles have their interval inside the grid.
  Measure exponent{};
};

/// Along the options that are bandwidths or, where an estimator names none, any positive number.
std::vector<BandwidthSweep> bandwidth_sweeps(const Summary& summary);

/// The options that the point's fits chose for each sample, and report as quantities.
std::vector<std::string> chosen_options(const Point& point);

/// A point that chooses, against the point of a fixed grid with the least RMSE on its samples.
struct ChoiceVerdict {
  const Series* series = nullptr;
  const Point* point = nullptr;
  std::string parameter;
  const Series* fixed_series = nullptr;
  const Point* fixed = nullptr;
  /// Of their RMSEs, paired. NaN if the point often fails.
  Measure ratio{};
};

std::vector<ChoiceVerdict> choice_verdicts(const Summary& summary);

}  // namespace bundlesim::reports
