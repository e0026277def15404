#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/equations.hpp"

/// A test of ρ_b = 0, which needs no covariate of the bundle. If the common regressors act only
/// through the indices, the estimating equations hold on any group of pairs that is defined by the
/// other goods' choices. So each good's pairs are split: those in which both members have another
/// good, and those in which neither has. In the first a regressor moves the good by ρ_j + ρ_b, and
/// in the second by ρ_j. The test is of that difference, from local logits at the estimate of θ.
namespace bundlesim::pairwise {

/// Whether some bundle's ρ is not among the coefficients, though there are common regressors.
bool fixes_bundle_rho(const Pairs& pairs);
/// Whether it is free in any bundle.
bool estimates_bundle_rho(const Pairs& pairs);

struct BundleRhoTest {
  /// The common regressor with the least p-value, and that times the number tested. −1 if the
  /// groups have too few pairs to test any.
  int column = -1;
  double p_value = 1;
  /// For each coefficient, about how far it is biased if the differences found are real.
  Eigen::VectorXd biases{};
};

/// `point` has θ and the slopes of the equations.
BundleRhoTest test_bundle_rho(const Equations& equations, const Eigen::VectorXd& point);

}  // namespace bundlesim::pairwise
