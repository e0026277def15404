#include "estimators/logit/likelihood.hpp"

#include <cmath>

namespace bundlesim {

std::vector<double> weights_over_mean(const Sample& sample) {
  std::vector<double> weights(sample.people(), 1);
  if (sample.weights.empty()) return weights;
  double mean = 0;
  for (const double weight : sample.weights) mean += weight / sample.people();
  for (int person = 0; person < sample.people(); ++person) {
    weights[person] = sample.weights[person] / mean;
  }
  return weights;
}

LogitDerivatives pooled_derivatives(const Sample& sample, const std::vector<LogitTerm>& terms,
                                    const Eigen::VectorXd& theta) {
  const int choices = sample.layout.choices();
  const std::vector<double> weights = weights_over_mean(sample);
  LogitDerivatives result{0, Eigen::MatrixXd::Zero(theta.size(), sample.people()),
                          Eigen::MatrixXd::Zero(theta.size(), theta.size())};
  Eigen::MatrixXd x(theta.size(), choices);
  Eigen::VectorXd p(choices);
  Eigen::VectorXd mean(theta.size());
  for (int person = 0; person < sample.people(); ++person) {
    const double weight = weights[person];
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      x.setZero();
      for (const LogitTerm& term : terms) {
        for (int d = 0; d < choices; ++d) {
          if (contains(d, term.goods)) x(term.coefficient, d) += term.values[row];
        }
      }
      p = x.transpose().lazyProduct(theta);
      p.array() -= p.maxCoeff();
      result.value += weight * p[sample.choice[row]];
      for (double& entry : p) entry = std::exp(entry);
      result.value -= weight * std::log(p.sum());
      p /= p.sum();
      mean = x.lazyProduct(p);
      x.colwise() -= mean;
      result.scores.col(person) += weight * x.col(sample.choice[row]);
      for (int d = 0; d < choices; ++d) {
        result.information += (weight * p[d] * x.col(d)).lazyProduct(x.col(d).transpose());
      }
    }
  }
  return result;
}

}  // namespace bundlesim
