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
  /// For regressors at zero. One that is not free is 0, with no variance.
  Eigen::VectorXd coefficients{};
  /// The sandwich, by cluster or else by person.
  Eigen::MatrixXd covariance{};
  double log_likelihood = 0;
  /// The coefficients of the centred regressors.
  Eigen::VectorXd centred{};

  /// NaN if the likelihood does not settle the coefficient, or the position is −1.
  double t_ratio(int position) const;
};

/// At these coefficients of centred regressors, with scores by person or not.
using LogLikelihood = std::function<Derivatives(const Eigen::VectorXd&, bool)>;

/// Newton's method on a concave log-likelihood.
LogitMaximum maximise_logit(const Sample& sample, const LinearUtilities& utilities,
                            const LogLikelihood& likelihood, const Eigen::VectorXd& start);

/// What a fit has at this point, whose first coefficients are the utilities'. `at` is by person.
LogitMaximum maximum_at(const Sample& sample, const LinearUtilities& utilities,
                        const Eigen::VectorXd& point, const Derivatives& at);

/// Clusters × coefficients, from scores by person.
Eigen::MatrixXd scores_by_cluster(const Sample& sample, const Eigen::MatrixXd& scores);

}  // namespace bundlesim
