#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// The points that stand for a series where one tuning is shown: those, in increasing n, that
/// share the tuning of the best grid point at the largest n with results. Of several settings of
/// the design's constants it takes the last. Empty if the series has no successful fit.
std::vector<const Point*> featured_points(const Series& series);

/// A figure with its standard error, which is independent of the others'.
struct Observation {
  double x;
  double y;
  double error;
  double weight = 1;
};

/// A weighted least-squares line, which passes through the weighted means.
struct FittedLine {
  double mean_x = 0;
  double mean_y = 0;
  double slope = 0;
  /// These follow from the observations' errors, and say nothing of lack of fit.
  double mean_error = 0;
  double slope_error = 0;

  explicit FittedLine(std::span<const Observation> observations);
  double at(double x) const { return mean_y + slope * (x - mean_x); }
};

/// The least-squares line of log RMSE on log n.
struct Rate {
  /// The exponent of n. Its count is the least of the points'.
  Measure exponent;
  double intercept = kMissing;
};

/// NaN unless the points have a positive RMSE at two sample sizes, those that often fail aside.
Rate convergence_rate(const std::vector<const Point*>& points, const std::string& parameter);

}  // namespace bundlesim::reports
