#pragma once

#include <Eigen/Core>
#include <functional>

#include "numerics/linear.hpp"

namespace bundlesim {

/// A log-likelihood at one point.
struct Derivatives {
  double value = 0;
  /// The gradient is the sum of these columns, such as one for each person.
  Eigen::MatrixXd scores{};
  /// Positive semi-definite: minus the Hessian, or a stand-in for it.
  Eigen::MatrixXd information{};
};

struct NewtonRules {
  int most_steps = 30;
  /// It has arrived once step · gradient is below the first, or no step is longer than the second.
  double least_decrement = 1e-16;
  double least_step = 0;
  /// It gives up once an unknown is larger than this.
  double runaway = 1e300;
  /// Levenberg's ridge at the first step, as a share of the largest information. It lets the climb
  /// start where the information is singular, but needs unknowns of one scale.
  double damping = 0;
};

struct Ascent {
  /// The last point from which a step could be found, or else the start.
  Eigen::VectorXd point{};
  Derivatives here{};
  /// That step. Empty if the information is singular at the start.
  Eigen::VectorXd step{};
  bool arrived = false;
};

/// Newton's method. A step that would lower the value is tried again: with ten times the ridge if
/// there is one, or else at half its length. Each step that is taken leaves a tenth of the ridge.
Ascent maximise(const std::function<Derivatives(const Eigen::VectorXd&)>& differentiate,
                const Eigen::VectorXd& start, const NewtonRules& rules = {});

}  // namespace bundlesim
