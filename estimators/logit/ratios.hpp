#pragma once

#include <vector>

#include "estimators/logit/maximum.hpp"
#include "model/fit.hpp"

namespace bundlesim {

/// A coefficient over another, which must be positive. Both are positions; −1 divides by 1.
struct LogitRatio {
  int of;
  int by;
};

/// The estimates of the ratios, with errors by the delta method, and their covariance. With
/// clusters the intervals take Student's t, on one degree of freedom fewer than there are clusters.
Fit ratios_fit(const Sample& sample, const LogitMaximum& maximum,
               const std::vector<LogitRatio>& ratios, double level);

}  // namespace bundlesim
