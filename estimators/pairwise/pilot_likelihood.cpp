#include "estimators/pairwise/pilot_likelihood.hpp"
#include "numerics/linear.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim::pairwise {

LogitRows::LogitRows(const Pairs& pairs, const Comparison& comparison) {
  const Side& others = comparison.others;
  const int constant = pairs.layout.panel() ? 0 : 1;
  const int choosers = constant * comparison.choosers.rows();
  x.setOnes(choosers + others.rows(), pairs.columns() + constant);
  x.topLeftCorner(choosers, pairs.columns()) = comparison.choosers.values.topRows(choosers);
  x.bottomLeftCorner(others.rows(), pairs.columns()) = others.values;
  x.bottomRows(others.rows()) *= -1;
  weight.resize(x.rows());
  weight << comparison.choosers.weight.head(choosers), others.weight;
  // One row far out could flatten a whole logit. Weights that depend on the covariates alone
  // prevent that, and bias nothing.
  constexpr double kFar = 6;
  for (int i = 0; i < x.rows(); ++i) {
    const double far = x.row(i).cwiseAbs().maxCoeff() / kFar;
    if (far > 1) weight[i] /= far * far;
  }
}

int unknowns_of_each(const Pairs& pairs) {
  return pairs.indices() + (pairs.layout.panel() ? 0 : 1);
}

Derivatives likelihood_at(const Pairs& pairs, const std::vector<LogitRows>& logits,
                          const Eigen::VectorXd& point) {
  const auto size = point.size();
  const int indices = pairs.indices();
  const int each = unknowns_of_each(pairs);
  Derivatives result{0, Eigen::VectorXd::Zero(size), Eigen::MatrixXd::Zero(size, size)};
  int first = pairs.coefficients();
  for (const LogitRows& logit : logits) {
    // The derivatives of the columns' coefficients in the unknowns.
    Eigen::MatrixXd chain = Eigen::MatrixXd::Zero(logit.x.cols(), size);
    chain.block(0, first, pairs.columns(), indices) = pairs.loadings(point);
    if (each > indices) chain(pairs.columns(), first + indices) = 1;
    Eigen::VectorXd residual =
        times(logit.x, times(chain.middleCols(first, each), point.segment(first, each)));
    int column = indices;
    for (const Term& term : pairs.terms)
      chain(column++, term.parameter) = point[first + term.index];

    Eigen::VectorXd variance(residual.size());
    for (int i = 0; i < residual.size(); ++i) {
      const double odds = residual[i];
      const double small = std::exp(-std::min(std::abs(odds), 100.0));
      result.value += logit.weight[i] * (std::min(odds, 0.0) - std::log(1 + small));
      residual[i] = logit.weight[i] * (odds > 0 ? small : 1) / (1 + small);
      variance[i] = logit.weight[i] * small / ((1 + small) * (1 + small));
    }
    result.scores += crossed(chain, crossed(logit.x, residual));
    const Eigen::MatrixXd of_columns = crossed(logit.x, variance.asDiagonal() * logit.x);
    result.information += times(chain.transpose(), times(of_columns, chain));
    first += each;
  }
  return result;
}

}  // namespace bundlesim::pairwise
