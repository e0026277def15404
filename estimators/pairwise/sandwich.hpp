#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/root.hpp"
#include "model/fit.hpp"

namespace bundlesim::pairwise {

/// Estimates whose errors are, to first order, the sums of the clusters' influences.
struct Linearised {
  Eigen::VectorXd value{};
  /// Clusters × estimates. Each column sums to zero.
  Eigen::MatrixXd influence{};
};

/// Linear functions of the root, one for each column of `functions`. The first `corrected` of them
/// lose their bias of order h² in the own windows: one step finds how far they would move if those
/// were halved, which removes three quarters of that bias, and so 4/3 of it is taken. Throws
/// Failure if a Jacobian is singular.
Linearised linearise(const Equations& equations, const Root& root, const Eigen::MatrixXd& functions,
                     int corrected);

/// The bias in θ from the windows on the other indices, found likewise. It is too noisy to
/// subtract.
Eigen::VectorXd other_windows_bias(const Equations& equations, const Root& root);

/// Satterthwaite's degrees of freedom for one estimate's variance. They are few where there are
/// few clusters, or where a few people decide the estimate.
double degrees_of_freedom(const Eigen::VectorXd& influence);

/// With the sandwich's standard error, and an interval and a p-value from Student's distribution.
/// The interval also allows for a further error, whose standard deviation is this share of the true
/// value. That is 0 at 0, so the interval still holds 0 exactly when the p-value says so.
Estimate estimate_of(double value, const Eigen::VectorXd& influence, double level,
                     double share = 0);

}  // namespace bundlesim::pairwise
