#include "estimators/pairwise/pilot_likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "estimators/numeric/kernel.hpp"
#include "estimators/numeric/parallel.hpp"
#include "estimators/pairwise/batch.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

/// Adds the differences of one side, whose outcome is 1 once they are multiplied by `sign`.
void add_side(const Pairs& pairs, const std::vector<Difference>& side, double sign,
              const Eigen::VectorXd& coefficients, Derivatives& sums) {
  Eigen::MatrixXd x = values_of(pairs, side);
  const auto count = static_cast<int>(x.rows());
  x.conservativeResize(count, coefficients.size());
  x.rightCols(x.cols() - pairs.columns()).setOnes();
  Eigen::VectorXd residual = times(x, sign * coefficients);
  Eigen::VectorXd variance = x.cwiseAbs().rowwise().maxCoeff() / kFarOut;
  for (int i = 0; i < count; ++i) {
    // One row far out could flatten a whole logit. Weights that depend on the covariates alone
    // prevent that, and bias nothing.
    const double weight = side[i].weight / std::max(1.0, variance[i] * variance[i]);
    const double odds = residual[i];
    const double small = std::exp(-std::min(std::abs(odds), 100.0));
    const double large = 1 / (1 + small);
    sums.value += weight * (std::min(odds, 0.0) + std::log(large));
    residual[i] = sign * weight * (odds > 0 ? small : 1) * large;
    variance[i] = weight * small * large * large;
  }
  for (int a = 0; a < x.cols(); ++a) {
    sums.scores(a, 0) += dot(x.col(a).data(), residual.data(), count);
    const Eigen::VectorXd weighted = variance.cwiseProduct(x.col(a));
    for (int b = 0; b <= a; ++b) {
      sums.information(b, a) = sums.information(a, b) +=
          dot(x.col(b).data(), weighted.data(), count);
    }
  }
}

Derivatives zero_derivatives(Eigen::Index size) {
  return {0, Eigen::VectorXd::Zero(size), Eigen::MatrixXd::Zero(size, size)};
}

}  // namespace

Derivatives logit_in_columns(const Pairs& pairs, const Comparison& comparison,
                             const Eigen::VectorXd& coefficients) {
  const Deal deal = light_deal(pairs, comparison);
  Derivatives total = zero_derivatives(coefficients.size());
  std::vector<Derivatives> parts(deal.batches, total);
  in_parallel(0, deal.batches, [&](int b) {
    const Batch batch = batch_of(pairs, comparison, deal, b);
    if (!pairs.layout.panel()) add_side(pairs, batch.choosers, 1, coefficients, parts[b]);
    add_side(pairs, batch.others, -1, coefficients, parts[b]);
  });
  for (const Derivatives& part : parts) {
    total.value += part.value;
    total.scores += part.scores;
    total.information += part.information;
  }
  return total;
}

int unknowns_of_each(const Pairs& pairs) {
  return pairs.indices() + (pairs.layout.panel() ? 0 : 1);
}

Derivatives likelihood_at(const Pairs& pairs, const Eigen::VectorXd& point) {
  const int indices = pairs.indices();
  const int each = unknowns_of_each(pairs);
  Derivatives result = zero_derivatives(point.size());
  int first = pairs.coefficients();
  for (const Comparison& comparison : pairs.comparisons) {
    // The derivatives of the columns' coefficients in the unknowns.
    Eigen::MatrixXd chain = Eigen::MatrixXd::Zero(pairs.columns() + each - indices, point.size());
    chain.block(0, first, pairs.columns(), indices) = pairs.loadings(point);
    if (each > indices) chain(pairs.columns(), first + indices) = 1;
    const Derivatives logit = logit_in_columns(
        pairs, comparison, times(chain.middleCols(first, each), point.segment(first, each)));
    int column = indices;
    for (const auto [index, p] : pairs.terms) chain(column++, p) = point[first + index];
    result.value += logit.value;
    result.scores += crossed(chain, logit.scores);
    result.information += crossed(chain, times(logit.information, chain));
    first += each;
  }
  return result;
}

}  // namespace bundlesim::pairwise
