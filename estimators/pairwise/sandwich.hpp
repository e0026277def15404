#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/root.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {

/// An estimate of θ whose error is, to first order, the sum of the clusters' influences.
struct Linearised {
  Eigen::VectorXd theta{};
  /// Clusters × coefficients. Each column sums to zero.
  Eigen::MatrixXd influence{};
};

/// The root's own θ. Here and below, throws Failure if a Jacobian is singular.
Linearised linearise(const Equations& equations, const Root& root);

/// The root's θ less its bias of order h² in the own windows. One step finds how far θ would move
/// if they were halved, which removes three quarters of that bias, and so 4/3 of it is taken.
Linearised correct_bias(const Equations& equations, const Root& root);

/// Satterthwaite's degrees of freedom for one coefficient's variance. They are few where there are
/// few clusters, or where a few people decide the estimate.
double degrees_of_freedom(const Eigen::VectorXd& influence);

}  // namespace bundlesim::pairwise
