#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/pairs.hpp"

namespace bundlesim::pairwise {

struct Evaluation {
  Eigen::VectorXd score{};
  /// −∂score/∂point, the kernel's derivative included.
  Eigen::MatrixXd jacobian{};
  /// What a logit in the instruments would have as its information. It is positive definite, and
  /// near the Jacobian where the local logits fit.
  Eigen::MatrixXd metric{};
};

/// The estimating equations at one set of windows. A point is θ and then the slopes a of each
/// comparison. With r a pair's residual (sums.hpp), they are Σ gain · r · Δz for θ, over all
/// comparisons, and Σ r · u for each one's slopes.
struct Equations {
  const Pairs& pairs;
  /// For each comparison. Any constants are valid, and the slopes a_kk are the efficient ones.
  Eigen::VectorXd gains{};
  /// Indices × comparisons.
  Eigen::MatrixXd windows{};

  int first_slope(int comparison) const {
    return pairs.coefficients() + comparison * pairs.indices();
  }
  int unknowns() const { return first_slope(static_cast<int>(pairs.comparisons.size())); }
  /// With each comparison's window on its own index halved.
  Equations halved() const;

  Evaluation at(const Eigen::VectorXd& point) const;

  /// Clusters × the columns of `projection`: for each cluster, the terms of the pairs that hold
  /// its people, times `projection`.
  Eigen::MatrixXd cluster_scores(const Eigen::VectorXd& point,
                                 const Eigen::MatrixXd& projection) const;
};

}  // namespace bundlesim::pairwise
