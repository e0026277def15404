#include "estimators/pairwise/root.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/linear.hpp"

namespace bundlesim::pairwise {
namespace {

/// For each unknown, the change that moves an index by a window, or the log odds by 1 across one.
Eigen::VectorXd natural_steps(const Equations& equations, const Eigen::MatrixXd& scales) {
  const Pairs& pairs = equations.pairs;
  const Eigen::MatrixXd widths = equations.windows.cwiseMin(scales);
  Eigen::VectorXd steps(pairs.coefficients() + widths.size());
  for (const Term& term : pairs.terms) steps[term.parameter] = widths.row(term.index).minCoeff();
  steps.tail(widths.size()) = widths.reshaped().cwiseInverse();
  return steps;
}

struct Move {
  Eigen::VectorXd step;
  /// The largest change, in natural steps.
  double length = 0;
  bool damped = false;
};

/// Newton's step, damped until it is short enough and goes the way that the scores point. The
/// equations are no gradient, but this treats them as one. So it passes through places where they
/// are merely small, and is not drawn to a root that would be a saddle.
std::optional<Move> propose(const Evaluation& here, const Eigen::VectorXd& natural, double radius) {
  for (int doubling = 0; doubling < 30; ++doubling) {
    const double damping = doubling == 0 ? 0 : std::ldexp(1.0, doubling - 5);
    const std::optional<Solution> solution =
        solve(here.jacobian + damping * here.metric, here.score, here.metric.diagonal());
    if (!solution || !solution->positive_determinant) continue;
    Move move{solution->x, 0, doubling > 0};
    move.length = move.step.cwiseQuotient(natural).cwiseAbs().maxCoeff();
    const bool arrived = !move.damped && move.length < 1e-2;
    if (move.length <= radius && (arrived || move.step.dot(here.score) > 0)) return move;
  }
  return std::nullopt;
}

/// Whether an undamped step became shorter than the tolerance.
bool iterate(const Equations& equations, const Eigen::MatrixXd& scales, double tolerance,
             int most_passes, Root& root) {
  const Eigen::VectorXd natural = natural_steps(equations, scales);
  Evaluation& here = root.evaluation;
  here = equations.at(root.point);
  double radius = 1;
  for (int pass = 1; pass < most_passes; ++pass) {
    const std::optional<Move> move = propose(here, natural, radius);
    if (!move) return false;
    if (!move->damped && move->length < tolerance) {
      root.point += move->step;
      return true;
    }
    Evaluation next = equations.at(root.point + move->step);
    const auto size = [&](const Evaluation& evaluation) {
      return evaluation.score.cwiseAbs2().cwiseQuotient(here.metric.diagonal()).sum();
    };
    const bool climbed = move->step.dot(here.score + 2 * next.score) > 0;
    if (climbed || size(next) < size(here)) {
      root.point += move->step;
      here = std::move(next);
      radius = std::clamp(1.5 * move->length, radius, 2.0);
    } else {
      radius = move->length / 3;
    }
  }
  return false;
}

}  // namespace

Root find_root(const Equations& equations, const Eigen::MatrixXd& scales, Eigen::VectorXd start) {
  Root root{std::move(start)};
  // Straight from the pilot, Newton's method in a narrow window can run to a false root.
  const double narrowest = equations.windows.cwiseQuotient(scales).minCoeff();
  for (double share = 0.6; share > 1.4 * narrowest; share /= 2) {
    Equations stage = equations;
    stage.windows = equations.windows.cwiseMax(share * scales);
    iterate(stage, scales, 0.5, 8, root);
  }
  if (!iterate(equations, scales, 1e-4, 100, root)) {
    throw Failure("the equations did not converge");
  }
  return root;
}

}  // namespace bundlesim::pairwise
