#pragma once

#include <limits>
#include <string>
#include <vector>

namespace bundlesim {

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

/// Something that an estimator reports.
struct Quantity {
  enum class Kind {
    kCoefficient,  ///< Named as in `parameters_of`, or by `intercept_name`.
    kTest,         ///< A statistic with a one-sided interval. It detects an effect when lower > 0.
  };
  std::string name;
  Kind kind = Kind::kCoefficient;
};

/// The estimate of one quantity. What was not computed is NaN.
struct Estimate {
  double value = kMissing;
  double lower = kMissing;
  double upper = kMissing;
  double standard_error = kMissing;
  /// The optimum touches the edge of the search box.
  bool at_edge = false;
};

/// A named figure about a fit, such as a bandwidth or a count of matched pairs.
struct Diagnostic {
  std::string name;
  double value = kMissing;
  /// The covariate in whose units the value is, or "" for a pure number.
  std::string covariate;
};

/// The criterion along one coefficient, with the others at their estimates.
struct Curve {
  std::string parameter;
  std::vector<double> at;
  std::vector<double> criterion;
};

/// What an estimator made of one sample at one grid point.
struct Fit {
  /// Why there are no estimates, or "" if the fit succeeded.
  std::string failure;
  /// One for each quantity of the estimator.
  std::vector<Estimate> estimates;
  /// The criterion at the estimate. For an estimator in steps, that of the first.
  double criterion = kMissing;

  // Filled only on request (FitRequest::explain), and never stored.
  std::vector<Diagnostic> diagnostics;
  std::vector<Curve> curves;
  std::vector<std::string> warnings;
  /// Of the estimates: quantities × quantities, row by row, NaN where unknown. Or empty.
  std::vector<double> covariance{};

  bool ok() const { return failure.empty(); }
};

inline Fit failed_fit(std::string reason) {
  Fit fit;
  fit.failure = std::move(reason);
  return fit;
}

}  // namespace bundlesim
