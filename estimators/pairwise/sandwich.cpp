#include "estimators/pairwise/sandwich.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimators/pairwise/failure.hpp"
#include "numerics/linear.hpp"
#include "numerics/student.hpp"

namespace bundlesim::pairwise {
namespace {

Eigen::MatrixXd solved(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right,
                       const Evaluation& evaluation) {
  Solution solution = solve(matrix, right, kSingularInFloats, evaluation.metric.diagonal());
  if (!solution) throw Failure("the equations' Jacobian is singular");
  return std::move(solution.x);
}

/// Unknowns × functions: what turns scores into changes of the functions.
Eigen::MatrixXd responses(const Evaluation& evaluation, const Eigen::MatrixXd& functions) {
  return solved(evaluation.jacobian.transpose(), functions, evaluation);
}

constexpr double kStretch = 4.0 / 3;

/// The step that removes the bias of the windows that `halved` has halved.
struct Correction {
  // The halved windows' own Jacobian is too noisy to divide by. So the two metrics carry their
  // scores over to the scale of the whole windows, whose Jacobian then serves.
  Correction(const Equations& halved, const Root& root) {
    const Evaluation narrow = halved.at(root.point);
    carry = kStretch * solved(narrow.metric, root.evaluation.metric, narrow);
    step = solved(root.evaluation.jacobian, crossed(carry, narrow.score), root.evaluation);
  }

  Eigen::MatrixXd carry;
  Eigen::VectorXd step;
};

}  // namespace

Eigen::VectorXd other_windows_bias(const Equations& equations, const Root& root) {
  return -Correction(equations.others_halved(), root).step.head(equations.pairs.coefficients());
}

Linearised linearise(const Equations& equations, const Root& root, const Eigen::MatrixXd& functions,
                     int corrected) {
  Linearised result{crossed(functions, root.point)};
  if (corrected == 0) {
    const Eigen::MatrixXd rows = responses(equations.at(root.point), functions);
    result.influence = equations.cluster_scores(root.point, rows);
  } else {
    const Equations halved = equations.halved();
    const auto [carry, step] = Correction(halved, root);
    result.value.head(corrected) += crossed(functions.leftCols(corrected), step);

    // The errors belong to the corrected θ. At a biased root they can be a third too large.
    Eigen::VectorXd point = root.point;
    point.head(equations.pairs.coefficients()) += step.head(equations.pairs.coefficients());
    Eigen::MatrixXd rows = responses(equations.at(point), functions);
    const Eigen::MatrixXd carried = times(carry, rows.leftCols(corrected));
    rows.leftCols(corrected) *= 1 - kStretch;
    result.influence = equations.cluster_scores(point, rows);
    result.influence.leftCols(corrected) += halved.cluster_scores(point, carried);
  }
  for (auto column : result.influence.colwise()) column.array() -= column.mean();
  return result;
}

double degrees_of_freedom(const Eigen::VectorXd& influence) {
  const auto clusters = static_cast<double>(influence.size());
  const Eigen::ArrayXd shares = influence.array().square() / influence.squaredNorm();
  const double variance = (shares - 1 / clusters).square().sum();
  return variance * (clusters - 1) > 2 ? 2 / variance : clusters - 1;
}

Estimate estimate_of(double value, const Eigen::VectorXd& influence, double level, double share) {
  const double error = std::sqrt(sandwich(influence)(0, 0));
  if (!std::isfinite(value + error) || error == 0) {
    throw Failure("a standard error is zero or infinite");
  }
  const double degrees = degrees_of_freedom(influence);
  // The x with (value − x)² ≤ t² (error² + share² x²). The bound on t · share keeps them finite.
  const double t = student_half_width(level, degrees);
  const double lost = std::pow(std::min(t * share, 0.9), 2);
  const double centre = value / (1 - lost);
  const double half = std::sqrt(lost * centre * centre + t * t * error * error / (1 - lost));
  return {value, centre - half, centre + half,
          error, false,         student_p_value(value / error, degrees)};
}

}  // namespace bundlesim::pairwise
