#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/pairs.hpp"

namespace bundlesim::pairwise {

/// For each comparison, a logit of its choice on all the indices, with θ in common. In a panel it
/// is conditional on each pair, and in a cross-section it has a constant. So it takes time linear
/// in the sample, and needs no subset of the pairs. It only starts the search and sets the windows.
struct Pilot {
  Eigen::VectorXd theta{};
  /// Indices × comparisons.
  Eigen::MatrixXd slopes{};
  /// For each comparison, the slope on its own index over its standard error.
  Eigen::VectorXd t_ratios{};
  double log_likelihood = 0;
};

/// By maximum likelihood. Throws Failure if there is no unique maximum.
Pilot fit_pilot(const Pairs& pairs);

}  // namespace bundlesim::pairwise
