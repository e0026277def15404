#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// The points that stand for a series where one tuning is shown: those, in increasing n, that
/// share the tuning of the best grid point at the largest n with results. Of several settings of
/// the design's constants it takes the last. Empty if the series has no successful fit.
std::vector<const Point*> featured_points(const Series& series);

/// The least-squares line of log RMSE on log n.
struct Rate {
  /// The exponent of n. Its count is the least of the points'.
  Measure exponent;
  double intercept = kMissing;
};

/// NaN unless the points have a positive RMSE at two sample sizes. Samples of different sizes are
/// independent, so the MCSE follows from those of the RMSEs; it says nothing of lack of fit.
Rate convergence_rate(const std::vector<const Point*>& points, const std::string& parameter);

}  // namespace bundlesim::reports
