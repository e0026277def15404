#include "estimators/logit/maximum.hpp"

#include <algorithm>
#include <cmath>

#include "model/fit.hpp"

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

}  // namespace

double LogitMaximum::t_ratio(int position) const {
  if (position < 0 || outcome == Outcome::kCollinear ||
      std::ranges::count(culprits, position) > 0) {
    return kMissing;
  }
  return coefficients[position] / std::sqrt(covariance(position, position));
}

Eigen::MatrixXd scores_by_cluster(const Sample& sample, const Eigen::MatrixXd& scores) {
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(sample.cluster_count(), scores.rows());
  for (int i = 0; i < sample.people(); ++i) sums.row(sample.cluster(i)) += scores.col(i);
  return sums;
}

LogitMaximum maximum_at(const Sample& sample, const LinearUtilities& utilities,
                        const Eigen::VectorXd& point, const Derivatives& at) {
  Eigen::MatrixXd uncentre = Eigen::MatrixXd::Identity(point.size(), point.size());
  uncentre.topLeftCorner(utilities.count(), utilities.count()) = utilities.uncentre;
  const Eigen::MatrixXd bread = times(invert(at.information).x, uncentre.transpose());
  const Eigen::MatrixXd meat =
      sandwich(scores_by_cluster(sample, at.scores), !sample.clusters.empty());
  return {LogitMaximum::Outcome::kFound,      {},       times(uncentre, point),
          crossed(bread, times(meat, bread)), at.value, point};
}

LogitMaximum maximise_logit(const Sample& sample, const LinearUtilities& utilities,
                            const LogLikelihood& likelihood, const Eigen::VectorXd& start) {
  using Outcome = LogitMaximum::Outcome;
  Eigen::VectorXd spread;
  const auto noting_the_first = [&](const Eigen::VectorXd& theta) {
    Derivatives at = likelihood(theta, false);
    if (spread.size() == 0) spread = at.information.diagonal().cwiseSqrt();
    return at;
  };
  // Towards a finite maximum Newton's method converges quadratically. Towards infinity the
  // decrement only falls by a factor at each step, so it does not arrive in the steps allowed.
  const Ascent top = maximise(noting_the_first, start);
  if (top.step.size() == 0) {
    return {Outcome::kCollinear, {first_dependent_coefficient(top.here.information)}};
  }
  LogitMaximum maximum = maximum_at(sample, utilities, top.point, likelihood(top.point, true));
  if (top.arrived) return maximum;
  maximum.outcome = Outcome::kInfinite;
  maximum.culprits = moving_coefficients(top.step, spread);
  return maximum;
}

}  // namespace bundlesim
