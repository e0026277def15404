#include "estimators/logit/maximum.hpp"

namespace bundlesim {
namespace {

int first_dependent_coefficient(const Eigen::MatrixXd& information) {
  int size = 1;
  while (size < information.rows() && invert(information.topLeftCorner(size, size))) ++size;
  return size - 1;
}

/// Towards infinity Newton's steps keep their length, and the other coefficients come to rest.
std::vector<int> moving_coefficients(const Eigen::VectorXd& step, const Eigen::VectorXd& spread) {
  const Eigen::VectorXd moves = step.cwiseProduct(spread).cwiseAbs();
  std::vector<int> moving;
  for (int k = 0; k < moves.size(); ++k) {
    if (moves[k] >= 0.05 * moves.maxCoeff()) moving.push_back(k);
  }
  return moving;
}

Eigen::MatrixXd logit_covariance(const Sample& sample, const Derivatives& at) {
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(at.scores.rows(), sample.cluster_count());
  for (int i = 0; i < sample.people(); ++i) sums.col(sample.cluster(i)) += at.scores.col(i);
  return sandwich(crossed(sums, invert(at.information).x), !sample.clusters.empty());
}

}  // namespace

LogitMaximum maximise_logit(
    const Sample& sample, int coefficients,
    const std::function<LogitDerivatives(const Eigen::VectorXd&)>& differentiate) {
  using Outcome = LogitMaximum::Outcome;
  Eigen::VectorXd spread;
  const auto noting_the_first = [&](const Eigen::VectorXd& theta) {
    Derivatives at = differentiate(theta);
    if (spread.size() == 0) spread = at.information.diagonal().cwiseSqrt();
    return at;
  };
  // Towards a finite maximum Newton's method converges quadratically. Towards infinity the
  // decrement only falls by a factor at each step, so it does not arrive in the steps allowed.
  const Ascent top = maximise(noting_the_first, Eigen::VectorXd::Zero(coefficients));
  if (top.step.size() == 0) {
    return {Outcome::kCollinear, {first_dependent_coefficient(top.here.information)}};
  }
  return {top.arrived ? Outcome::kFound : Outcome::kInfinite,
          top.arrived ? std::vector<int>() : moving_coefficients(top.step, spread), top.point,
          logit_covariance(sample, top.here), top.here.value};
}

}  // namespace bundlesim
