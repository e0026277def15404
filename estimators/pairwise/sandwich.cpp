#include "estimators/pairwise/sandwich.hpp"

#include <utility>

#include "estimators/pairwise/failure.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

Eigen::MatrixXd solved(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right,
                       const Evaluation& evaluation) {
  Solution solution = solve(matrix, right, kSingularInFloats, evaluation.metric.diagonal());
  if (!solution) throw Failure("the equations' Jacobian is singular");
  return std::move(solution.x);
}

/// Unknowns × coefficients: θ's rows of J⁻¹, transposed. They turn scores into changes of θ.
Eigen::MatrixXd theta_rows(const Evaluation& evaluation, int coefficients) {
  return solved(evaluation.jacobian.transpose(),
                Eigen::MatrixXd::Identity(evaluation.score.size(), coefficients), evaluation);
}

Linearised centred(Eigen::VectorXd theta, Eigen::MatrixXd influence) {
  for (int p = 0; p < influence.cols(); ++p) influence.col(p).array() -= influence.col(p).mean();
  return {std::move(theta), std::move(influence)};
}

}  // namespace

Linearised linearise(const Equations& equations, const Root& root) {
  const int count = equations.pairs.coefficients();
  return centred(root.point.head(count),
                 equations.cluster_scores(root.point, theta_rows(root.evaluation, count)));
}

Linearised correct_bias(const Equations& equations, const Root& root) {
  constexpr double kStretch = 4.0 / 3;
  const Pairs& pairs = equations.pairs;
  const int count = pairs.coefficients();
  Equations halved = equations;
  for (int k = 0; k < std::ssize(pairs.comparisons); ++k) {
    halved.windows(pairs.comparisons[k].index, k) /= 2;
  }
  // The halved windows' own Jacobian is too noisy to divide by. So the two metrics carry their
  // scores over to the scale of the whole windows, whose Jacobian then serves.
  const Evaluation narrow = halved.at(root.point);
  const Eigen::MatrixXd carry = kStretch * solved(narrow.metric, root.evaluation.metric, narrow);
  Eigen::VectorXd point = root.point;
  point.head(count) += crossed(times(carry, theta_rows(root.evaluation, count)), narrow.score);

  // The errors belong to the corrected θ. At a biased root they can be a third too large.
  const Eigen::MatrixXd rows = theta_rows(equations.at(point), count);
  return centred(point.head(count), halved.cluster_scores(point, times(carry, rows)) -
                                        equations.cluster_scores(point, (kStretch - 1) * rows));
}

double degrees_of_freedom(const Eigen::VectorXd& influence) {
  const auto clusters = static_cast<double>(influence.size());
  const Eigen::ArrayXd shares = influence.array().square() / influence.squaredNorm();
  const double variance = (shares - 1 / clusters).square().sum();
  return variance * (clusters - 1) > 2 ? 2 / variance : clusters - 1;
}

}  // namespace bundlesim::pairwise
