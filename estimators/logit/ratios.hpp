#pragma once

#include <string>
#include <vector>

#include "estimators/logit/maximum.hpp"
#include "model/fit.hpp"

/// From a parametric fit on the scale of its errors to one on the normalisation of the other
/// estimators.
namespace bundlesim {

/// Below this t ratio of a normalised coefficient, ratios to it are far from normal.
inline constexpr double kWeakNormalisation = 3;
/// `judge` is the estimator that gave the t ratio.
std::string weak_normalisation_warning(const std::string& covariate, double t_ratio,
                                       const std::string& judge = "logit");
/// The name of the diagnostic that holds that t ratio. A fit that has it fails with the other sign.
inline std::string normalised_t_label(const std::string& covariate) {
  return "t ratio of the normalised covariate " + covariate;
}

/// A coefficient over another, which must be positive. Both are positions; −1 divides by 1.
struct LogitRatio {
  int of;
  int by;
};

/// The estimates of the ratios, with errors by the delta method, and their covariance. NaN for a
/// coefficient that has no variance. With
/// clusters the intervals take Student's t, on one degree of freedom fewer than there are clusters.
Fit ratios_fit(const Sample& sample, const LogitMaximum& maximum,
               const std::vector<LogitRatio>& ratios, double level);

}  // namespace bundlesim
