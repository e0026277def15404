#include "numerics/newton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bundlesim {

Ascent maximise(const std::function<Derivatives(const Eigen::VectorXd&)>& differentiate,
                const Eigen::VectorXd& start, const NewtonRules& rules) {
  constexpr int kMostRetries = 30;
  constexpr double kRounding = 1e-12;
  constexpr double kLeastRetryRidge = 1e-4;
  // With a ridge, each unknown also keeps this share of its own information as one.
  constexpr double kLastingRidge = 1e-5;
  Ascent at{start, differentiate(start)};
  const double largest = at.here.information.diagonal().maxCoeff();
  double damping = rules.damping;
  const auto step_from = [&](const Derivatives& from) {
    Eigen::MatrixXd damped = from.information;
    auto diagonal = damped.diagonal().array();
    if (rules.damping > 0) diagonal += damping * largest + kLastingRidge * diagonal;
    const Solution step = solve(damped, from.scores.rowwise().sum());
    return step ? Eigen::VectorXd(step.x) : Eigen::VectorXd();
  };
  at.step = step_from(at.here);
  for (int steps = 1, retries = 0; at.step.size() > 0;) {
    at.arrived =
        at.step.cwiseAbs().maxCoeff() < rules.least_step ||
        (retries == 0 && at.step.dot(at.here.scores.rowwise().sum()) < rules.least_decrement);
    if (at.arrived || steps == rules.most_steps) break;
    Derivatives next = differentiate(at.point + at.step);
    if (!(next.value >= at.here.value - kRounding * std::abs(at.here.value)) &&
        retries++ < kMostRetries) {
      damping = std::max(10 * damping, kLeastRetryRidge);
      at.step = rules.damping > 0 ? step_from(at.here) : at.step / 2;
      continue;
    }
    damping /= 10;
    Eigen::VectorXd step = step_from(next);
    if (step.size() == 0) break;
    at = {at.point + at.step, std::move(next), std::move(step)};
    if (at.point.cwiseAbs().maxCoeff() > rules.runaway) break;
    ++steps;
    retries = 0;
  }
  return at;
}

}  // namespace bundlesim
