#include "estimators/logit/likelihood.hpp"

#include <Eigen/Cholesky>
#include <cmath>

namespace bundlesim {
namespace {

struct Derivatives {
  double value = 0;
  /// Coefficients × people.
  Eigen::MatrixXd scores;
  Eigen::MatrixXd information;
};

Derivatives differentiate(const Sample& sample, const std::vector<LogitTerm>& terms,
                          const Eigen::VectorXd& theta) {
  const int choices = sample.layout.choices();
  Derivatives result{0, Eigen::MatrixXd::Zero(theta.size(), sample.people()),
                     Eigen::MatrixXd::Zero(theta.size(), theta.size())};
  Eigen::MatrixXd x(theta.size(), choices);
  Eigen::VectorXd p(choices);
  Eigen::VectorXd mean(theta.size());
  for (int person = 0; person < sample.people(); ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      x.setZero();
      for (const LogitTerm& term : terms) {
        for (int d = 0; d < choices; ++d) {
          if (contains(d, term.goods)) x(term.coefficient, d) += term.values[row];
        }
      }
      p = x.transpose().lazyProduct(theta);
      p.array() -= p.maxCoeff();
      result.value += p[sample.choice[row]];
      for (double& entry : p) entry = std::exp(entry);
      result.value -= std::log(p.sum());
      p /= p.sum();
      mean = x.lazyProduct(p);
      x.colwise() -= mean;
      result.scores.col(person) += x.col(sample.choice[row]);
      for (int d = 0; d < choices; ++d)
        result.information += (p[d] * x.col(d)).lazyProduct(x.col(d).transpose());
    }
  }
  return result;
}

/// Nothing if the matrix is singular, whatever the units of the regressors.
std::optional<Eigen::MatrixXd> invert(const Eigen::MatrixXd& information) {
  const Eigen::VectorXd scale = information.diagonal().cwiseSqrt().cwiseInverse();
  if (!scale.allFinite()) return std::nullopt;
  const Eigen::LDLT<Eigen::MatrixXd> factors(scale.asDiagonal() * information * scale.asDiagonal());
  if (!(factors.vectorD().minCoeff() > 1e-12)) return std::nullopt;
  return scale.asDiagonal() * factors.solve(Eigen::MatrixXd(scale.asDiagonal()));
}

}  // namespace

std::optional<LogitMaximum> maximise_logit(const Sample& sample,
                                           const std::vector<LogitTerm>& terms, int coefficients) {
  // Towards a finite maximum Newton's method converges quadratically. Towards infinity the
  // decrement only falls by a factor at each step, so it does not get this low in this many.
  constexpr int kMaxSteps = 30;
  constexpr double kDecrement = 1e-16;
  Eigen::VectorXd theta = Eigen::VectorXd::Zero(coefficients);
  Derivatives here = differentiate(sample, terms, theta);
  for (int iteration = 0; iteration < kMaxSteps; ++iteration) {
    const std::optional<Eigen::MatrixXd> inverse = invert(here.information);
    if (!inverse) return std::nullopt;
    const Eigen::VectorXd gradient = here.scores.rowwise().sum();
    Eigen::VectorXd step = inverse->lazyProduct(gradient);
    if (step.dot(gradient) < kDecrement) {
      const Eigen::MatrixXd influence = inverse->lazyProduct(here.scores);
      return LogitMaximum{theta, influence.lazyProduct(influence.transpose()), here.value};
    }
    Derivatives next = differentiate(sample, terms, theta + step);
    for (int halving = 0; halving < 30 && !(next.value >= here.value * (1 + 1e-12)); ++halving) {
      step /= 2;
      next = differentiate(sample, terms, theta + step);
    }
    theta += step;
    here = std::move(next);
  }
  return std::nullopt;
}

}  // namespace bundlesim
