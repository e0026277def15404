#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/equations.hpp"

namespace bundlesim::pairwise {

struct Root {
  Eigen::VectorXd point{};
  /// At a point within the tolerance of that one.
  Evaluation evaluation{};
};

/// The root that is reached from `start` by narrowing the windows in stages, from their scales
/// down to those of the equations. Throws Failure if there is none.
Root find_root(const Equations& equations, Eigen::VectorXd start);

}  // namespace bundlesim::pairwise
