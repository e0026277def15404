#pragma once

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "model/layout.hpp"

namespace bundlesim {

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

/// Something that an estimator reports.
struct Quantity {
  enum class Kind {
    kCoefficient,  ///< Named as in `parameters_of`, or by `intercept_name`.
    kTest,         ///< A statistic with a one-sided interval. It detects an effect when lower > 0.
    kValue,        ///< Any other number, such as a correlation or a chosen bandwidth.
    kPValue,       ///< A test that rejects when its `p_value` is under one less the level.
  };
  std::string name;
  Kind kind = Kind::kCoefficient;
  /// A few words for a reader, or "". Never stored.
  std::string description{};
};

/// The estimate of one quantity. What was not computed is NaN.
struct Estimate {
  double value = kMissing;
  double lower = kMissing;
  double upper = kMissing;
  double standard_error = kMissing;
  /// The optimum touches the edge of the search box.
  bool at_edge = false;
  double p_value = kMissing;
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

/// Whether the goods of a bundle are complements.
struct Complementarity {
  GoodSet goods = 0;
  /// Never rescaled: a pure number, or of a parametric estimator what the bundle adds to the
  /// utilities of its parts at the means of its regressors, in the units of the constants.
  Estimate estimate;
  /// "complements", "substitutes" or "undecided". It may test the sign on another scale than the
  /// estimate's, so that a weak normalisation does not blur it.
  std::string reading;
};

/// The reading of an interval for an effect that is positive for complements.
inline const char* reading_of(const Estimate& effect) {
  return effect.lower > 0 ? "complements" : effect.upper < 0 ? "substitutes" : "undecided";
}

enum class FailureKind {
  kOther,    ///< The sample's or the method's: the same fit would fail again.
  kSign,     ///< A normalised coefficient came out negative.
  kMachine,  ///< A time limit, a lack of memory or a killed worker: another try may succeed.
};

/// What an estimator made of one sample at one grid point.
struct Fit {
  /// Why there are no estimates, or "" if the fit succeeded.
  std::string failure;
  /// One for each quantity of the estimator.
  std::vector<Estimate> estimates;
  /// The criterion at the estimate. For an estimator in steps, that of the first.
  double criterion = kMissing;

  // Results store the warnings. What is costly is filled only on request (FitRequest::explain).
  std::vector<Diagnostic> diagnostics;
  std::vector<Curve> curves;
  std::vector<std::string> warnings;
  /// Of the estimates: quantities × quantities, row by row, NaN where unknown. Or empty.
  std::vector<double> covariance{};
  std::vector<std::string> notes{};
  /// For each pair of goods, on request (FitRequest::complements).
  std::vector<Complementarity> complements{};

  FailureKind failure_kind = FailureKind::kOther;
  /// The covariate at fault, or "".
  std::string failure_column{};

  /// For each option that was chosen from the sample, which is the curve's `parameter`, the
  /// estimated error at each candidate. On request (FitRequest::explain).
  std::vector<Curve> choices{};

  bool ok() const { return failure.empty(); }
};

inline Fit failed_fit(std::string reason) {
  Fit fit;
  fit.failure = std::move(reason);
  return fit;
}

inline Fit failed_fit(std::string reason, FailureKind kind, std::string column = "") {
  Fit fit = failed_fit(std::move(reason));
  fit.failure_kind = kind;
  fit.failure_column = std::move(column);
  return fit;
}

}  // namespace bundlesim
