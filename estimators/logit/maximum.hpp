#pragma once

#include <functional>
#include <vector>

#include "estimators/logit/likelihood.hpp"

namespace bundlesim {

struct LogitMaximum {
  enum class Outcome {
    kFound,
    kCollinear,  ///< There are no coefficients and no covariance.
    kInfinite,   ///< They are those of the last step, and hold for all but the culprits.
  };
  Outcome outcome = Outcome::kFound;
  /// The coefficient that the ones before it determine, or those that run to infinity.
  std::vector<int> culprits{};
  Eigen::VectorXd coefficients{};
  /// The sandwich, by cluster or else by person.
  Eigen::MatrixXd covariance{};
  double log_likelihood = 0;
};

/// Newton's method from zero, on a concave log-likelihood of this sample.
LogitMaximum maximise_logit(
    const Sample& sample, int coefficients,
    const std::function<LogitDerivatives(const Eigen::VectorXd&)>& differentiate);

}  // namespace bundlesim
