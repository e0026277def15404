#pragma once

#include <Eigen/Core>
#include <string>

#include "estimators/pairwise/equations.hpp"
#include "estimators/pairwise/pilot.hpp"

namespace bundlesim::pairwise {

/// Below this t ratio of the pilot's slope, an index is too weak to be matched on.
inline constexpr double kWeakSlope = 3;

/// What the grid points with the same coefficients share: the pairs, and all that the pilot sets.
struct Problem {
  /// Throws Failure, also if a normalised covariate lowers utility.
  Problem(const Sample& sample, bool rho_b);

  /// The likely reason why the equations have no root or a singular Jacobian.
  std::string advice() const;

  Pairs pairs;
  /// The pilot's θ and slopes, as a point of the equations.
  Eigen::VectorXd start{};
  /// For each comparison, the pilot's slope on its own index, and the t ratio of that.
  Eigen::VectorXd gains{};
  Eigen::VectorXd t_ratios{};
  /// Indices × comparisons: what the windows are multiples of.
  Eigen::MatrixXd scales{};
  /// For each comparison, the share of its scale below which lumps in the data keep its own window.
  Eigen::VectorXd least_own{};
  double log_likelihood = 0;
};

}  // namespace bundlesim::pairwise
