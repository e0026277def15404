#include "estimators/pairwise/far_end.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "estimators/pairwise/overlap.hpp"
#include "numerics/linear.hpp"
#include "numerics/student.hpp"

// The larger a coefficient, the fewer pairs have a price that offsets its covariate. Where prices
// are narrow the equations therefore flatten away from zero: an estimate that falls short has a
// small standard error, and its Wald interval misses. A score test does not rest on their slope at
// the estimate. So we walk outwards from the interval's end, with the other unknowns kept at their
// own roots, until the coefficient's score is significant.
namespace bundlesim::pairwise {
namespace {

/// The equations are as good as linear over a shorter reach, in the scaled covariates' units, or
/// while more of the pairs are offset. There the score test would only lose power.
constexpr double kLinearReach = 0.15;
constexpr double kAmpleOffset = 0.2;
/// Each point of the walk is this many times as far from the root as the last.
constexpr double kStride = 1.5;
constexpr int kMostStrides = 5;

struct FarEnd {
  double reach = 0;
  /// If not, the test rejected nothing up to that reach, where the walk ended.
  bool found = true;
};

Solution inverse_jacobian(const Evaluation& here) {
  const auto size = here.score.size();
  return solve(here.jacobian, Eigen::MatrixXd::Identity(size, size), kSingularInFloats,
               here.metric.diagonal());
}

/// The score of coefficient p, net of the other equations, over its standard deviation.
double score_ratio(const Equations& equations, const Root& at, const Eigen::MatrixXd& inverse,
                   int p) {
  const Eigen::MatrixXd net = inverse.row(p).transpose() / inverse(p, p);
  Eigen::MatrixXd scores = equations.cluster_scores(at.point, net);
  scores.array() -= scores.mean();
  return net.col(0).dot(at.evaluation.score) / std::sqrt(sandwich(scores)(0, 0));
}

/// `wald` is the signed distance from coefficient p to the end of its interval.
FarEnd far_end(const Equations& equations, const Root& root, int p, double wald, double critical) {
  Root at = root;
  Solution inverse = inverse_jacobian(at.evaluation);
  FarEnd last{wald, false};
  double last_ratio = 0;
  for (int stride = 0; stride <= kMostStrides && inverse; ++stride) {
    const double reach = wald * std::pow(kStride, stride);
    // Newton's step for the other equations, with this coefficient put where it is wanted.
    const Eigen::VectorXd step = times(inverse.x, at.evaluation.score);
    const double wanted = root.point[p] + reach - at.point[p];
    at.point += step + (wanted - step[p]) / inverse.x(p, p) * inverse.x.col(p);
    at.evaluation = equations.at(at.point);
    inverse = inverse_jacobian(at.evaluation);
    if (!inverse) break;
    const double ratio = std::copysign(1.0, -wald) * score_ratio(equations, at, inverse.x, p);
    if (std::isnan(ratio)) break;
    if (ratio >= critical) {
      return {std::lerp(last.reach, reach, (critical - last_ratio) / (ratio - last_ratio))};
    }
    last.reach = reach;
    last_ratio = ratio;
  }
  return last;
}

double& end_far_from_zero(Estimate& estimate) {
  return estimate.value < 0 ? estimate.lower : estimate.upper;
}

}  // namespace

void extend_far_ends(const Equations& equations, const Root& root, const Linearised& estimate,
                     double level, Fit& fit) {
  const Pairs& pairs = equations.pairs;
  const Eigen::VectorXd theta = estimate.value.head(pairs.coefficients());
  Eigen::VectorXd wald = -theta;
  for (int p = 0; p < wald.size(); ++p)
    wald[p] += end_far_from_zero(fit.estimates[p]) / pairs.unit[p];
  if ((wald.array().abs() < kLinearReach).all()) return;
  const Eigen::VectorXd offset = offset_shares(pairs, theta, theta + wald);
  std::vector<std::string> extended;
  std::vector<std::string> unbounded;
  for (int p = 0; p < wald.size(); ++p) {
    if (std::abs(wald[p]) < kLinearReach || offset[p] >= kAmpleOffset) continue;
    const double degrees = degrees_of_freedom(estimate.influence.col(p));
    const FarEnd end = far_end(equations, root, p, wald[p], student_half_width(level, degrees));
    end_far_from_zero(fit.estimates[p]) += (end.reach - wald[p]) * pairs.unit[p];
    if (!end.found) unbounded.push_back(pairs.parameters[p].name);
    if (end.found && end.reach != wald[p]) extended.push_back(pairs.parameters[p].name);
  }
  if (!extended.empty()) {
    fit.notes.push_back(fmt::format(
        "Large values of {} are harder to rule out than the standard errors suggest, so the "
        "intervals reach out to where a score test rejects.",
        fmt::join(extended, ", ")));
  }
  if (unbounded.empty()) return;
  fit.warnings.push_back(fmt::format(
      "the data may not bound {}: the first covariate seldom offsets so large an effect, and a "
      "score test does not reject even the interval's far end",
      fmt::join(unbounded, ", ")));
}

}  // namespace bundlesim::pairwise
