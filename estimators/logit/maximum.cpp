#include "estimators/logit/maximum.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace bundlesim {
namespace {

/// Nothing if the matrix is singular, whatever the units of the regressors.
std::optional<Eigen::MatrixXd> invert_information(const Eigen::MatrixXd& information) {
  const Eigen::VectorXd scale = information.diagonal().cwiseSqrt().cwiseInverse();
  if (!scale.allFinite()) return std::nullopt;
  const Eigen::LDLT<Eigen::MatrixXd> factors(scale.asDiagonal() * information * scale.asDiagonal());
  if (!(factors.vectorD().minCoeff() > 1e-12)) return std::nullopt;
  return scale.asDiagonal() * factors.solve(Eigen::MatrixXd(scale.asDiagonal()));
}

int first_dependent_coefficient(const Eigen::MatrixXd& information) {
  int size = 1;
  while (size < information.rows() && invert_information(information.topLeftCorner(size, size))) {
    ++size;
  }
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

Eigen::MatrixXd logit_sandwich(const Sample& sample, const Eigen::MatrixXd& inverse,
                               Eigen::MatrixXd scores) {
  if (!sample.clusters.empty()) {
    const int count = sample.cluster_count();
    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(scores.rows(), count);
    for (int person = 0; person < sample.people(); ++person) {
      sums.col(sample.clusters[person]) += scores.col(person);
    }
    scores = std::sqrt(count / std::max(count - 1.0, 1.0)) * sums;
  }
  const Eigen::MatrixXd influence = inverse.lazyProduct(scores);
  return influence.lazyProduct(influence.transpose());
}

}  // namespace

LogitMaximum maximise_logit(
    const Sample& sample, int coefficients,
    const std::function<LogitDerivatives(const Eigen::VectorXd&)>& differentiate) {
  using Outcome = LogitMaximum::Outcome;
  // Towards a finite maximum Newton's method converges quadratically. Towards infinity the
  // decrement only falls by a factor at each step, so it does not get this low in this many.
  constexpr int kMaxSteps = 30;
  constexpr double kDecrement = 1e-16;
  Eigen::VectorXd theta = Eigen::VectorXd::Zero(coefficients);
  LogitDerivatives here = differentiate(theta);
  std::optional<Eigen::MatrixXd> inverse = invert_information(here.information);
  if (!inverse) return {Outcome::kCollinear, {first_dependent_coefficient(here.information)}};
  const Eigen::VectorXd spread = here.information.diagonal().cwiseSqrt();
  for (int iteration = 1;; ++iteration) {
    const Eigen::VectorXd gradient = here.scores.rowwise().sum();
    Eigen::VectorXd step = inverse->lazyProduct(gradient);
    const auto stop = [&](Outcome outcome, std::vector<int> culprits) {
      return LogitMaximum{outcome, std::move(culprits), theta,
                          logit_sandwich(sample, *inverse, std::move(here.scores)), here.value};
    };
    if (step.dot(gradient) < kDecrement) return stop(Outcome::kFound, {});
    LogitDerivatives next = differentiate(theta + step);
    for (int halving = 0; halving < 30 && !(next.value >= here.value * (1 + 1e-12)); ++halving) {
      step /= 2;
      next = differentiate(theta + step);
    }
    std::optional<Eigen::MatrixXd> next_inverse = invert_information(next.information);
    if (!next_inverse || iteration == kMaxSteps) {
      return stop(Outcome::kInfinite, moving_coefficients(step, spread));
    }
    theta += step;
    here = std::move(next);
    inverse = std::move(next_inverse);
  }
}

}  // namespace bundlesim
