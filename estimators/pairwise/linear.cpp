#include "estimators/pairwise/linear.hpp"

#include <Eigen/LU>

#include "estimators/numeric/kernel.hpp"

namespace bundlesim::pairwise {

std::optional<Solution> solve(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right,
                              const Eigen::VectorXd& metric) {
  const Eigen::VectorXd scale = metric.cwiseSqrt().cwiseInverse();
  const Eigen::MatrixXd scaled = scale.asDiagonal() * matrix * scale.asDiagonal();
  if (!scaled.allFinite()) return std::nullopt;
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors(scaled);
  const Eigen::VectorXd pivots = factors.matrixLU().diagonal();
  if (!(pivots.cwiseAbs().minCoeff() > 1e-6)) return std::nullopt;
  Eigen::MatrixXd x = scale.asDiagonal() * right;
  x = factors.solve(x).eval();
  if (!x.allFinite()) return std::nullopt;
  const bool even = (pivots.array() < 0).count() % 2 == 0;
  return Solution{scale.asDiagonal() * x, even == (factors.permutationP().determinant() > 0)};
}

Eigen::MatrixXd times(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  Eigen::MatrixXd product = Eigen::MatrixXd::Zero(a.rows(), b.cols());
  for (int j = 0; j < b.cols(); ++j) {
    for (int k = 0; k < b.rows(); ++k) {
      if (b(k, j) != 0) product.col(j) += b(k, j) * a.col(k);
    }
  }
  return product;
}

Eigen::MatrixXd crossed(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  Eigen::MatrixXd product(a.cols(), b.cols());
  for (int j = 0; j < b.cols(); ++j) {
    for (int i = 0; i < a.cols(); ++i) {
      product(i, j) = dot(a.col(i).data(), b.col(j).data(), static_cast<int>(a.rows()));
    }
  }
  return product;
}

}  // namespace bundlesim::pairwise
