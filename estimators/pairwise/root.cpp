#include "estimators/pairwise/root.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "estimators/pairwise/failure.hpp"
#include "numerics/linear.hpp"

// Newton's method within a trust region. A step may be no longer than a radius, counted in natural
// steps, and is damped towards the metric until it fits. If it helps, it is taken and the radius
// may grow; if not, the radius shrinks. The equations are the gradient of nothing, so no value can
// judge a step, as one does in numerics/newton.hpp: it helps if it made the scores smaller, or if
// on average they pointed along it. Straight from the pilot, a narrow window can lead to a false
// root. So the windows start wide, and are halved in stages that are each solved only roughly,
// on a part of the pairs.
namespace bundlesim::pairwise {
namespace {

/// A search ends when an undamped step is shorter than the tolerance, in natural steps.
struct Effort {
  double tolerance;
  int most_passes;
};
constexpr Effort kRough{0.5, 8};
constexpr Effort kExact{2e-3, 100};
/// The first stage's windows, as a share of the scales. The last stage is at least this much wider
/// than the final windows.
constexpr double kFirstStage = 0.6;
constexpr double kLastStage = 1.4;
/// After a step, the radius is this many times its length, as it was taken or not.
constexpr double kGrowth = 1.5;
constexpr double kShrinkage = 1.0 / 3;
constexpr double kLargestRadius = 2;
constexpr double kLeastDamping = 1.0 / 16;
constexpr int kMostDoublings = 29;
/// Within this of the root, rounding decides which way the scores point.
constexpr double kNearRoot = 1e-2;

/// For each unknown, the change that moves an index by a window, or the log odds by 1 across one.
Eigen::VectorXd natural_steps(const Equations& equations) {
  const Pairs& pairs = equations.pairs;
  const Eigen::MatrixXd widths = equations.windows.cwiseMin(equations.scales);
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

/// The least damped step that fits the radius and goes the way that the scores point. A positive
/// determinant keeps it from being drawn to a root that would be a saddle.
std::optional<Move> propose(const Evaluation& here, const Eigen::VectorXd& natural, double radius) {
  for (int doubling = 0; doubling <= kMostDoublings; ++doubling) {
    const double damping = doubling == 0 ? 0 : std::ldexp(kLeastDamping, doubling - 1);
    const Solution solution = solve(here.jacobian + damping * here.metric, here.score,
                                    kSingularInFloats, here.metric.diagonal());
    if (solution.sign <= 0) continue;
    Move move{solution.x, 0, doubling > 0};
    move.length = move.step.cwiseQuotient(natural).cwiseAbs().maxCoeff();
    const bool arrived = !move.damped && move.length < kNearRoot;
    if (move.length <= radius && (arrived || move.step.dot(here.score) > 0)) return move;
  }
  return std::nullopt;
}

/// Whether it ended within the tolerance.
bool iterate(const Equations& equations, Effort effort, Root& root) {
  const Eigen::VectorXd natural = natural_steps(equations);
  Evaluation& here = root.evaluation;
  here = equations.at(root.point);
  double radius = 1;
  for (int pass = 1; pass < effort.most_passes; ++pass) {
    const std::optional<Move> move = propose(here, natural, radius);
    if (!move) return false;
    if (!move->damped && move->length < effort.tolerance) {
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
      radius = std::clamp(kGrowth * move->length, radius, kLargestRadius);
    } else {
      radius = kShrinkage * move->length;
    }
  }
  return false;
}

}  // namespace

Root find_root(const Equations& equations, Eigen::VectorXd start) {
  Root root{std::move(start)};
  const double narrowest = equations.windows.cwiseQuotient(equations.scales).minCoeff();
  for (double share = kFirstStage; share > kLastStage * narrowest; share /= 2) {
    Equations stage = equations;
    stage.windows = equations.windows.cwiseMax(share * equations.scales);
    stage.on_work = {};
    stage.deal(kRoughPartners);
    iterate(stage, kRough, root);
  }
  if (!iterate(equations, kExact, root)) {
    throw Failure("the equations did not converge");
  }
  return root;
}

}  // namespace bundlesim::pairwise
