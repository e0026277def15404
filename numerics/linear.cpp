#include "numerics/linear.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace bundlesim {

Solution solve(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right, double tolerance,
               const Eigen::VectorXd& metric) {
  if (matrix.size() == 0) return {right, 1};
  const Eigen::ArrayXd squares = metric.size() > 0 ? metric : matrix.diagonal().eval();
  const Eigen::VectorXd scale = (squares > 0).select(squares.rsqrt(), 0);
  Eigen::FullPivLU<Eigen::MatrixXd> factors(
      Eigen::MatrixXd(scale.asDiagonal() * matrix * scale.asDiagonal()));
  factors.setThreshold(tolerance / factors.maxPivot());
  Solution result{factors.solve(Eigen::MatrixXd(scale.asDiagonal() * right))};
  result.x = scale.asDiagonal() * result.x;
  if (factors.isInvertible() && result.x.allFinite()) {
    // The determinant itself can underflow, but then it keeps its sign.
    result.sign = std::signbit(factors.determinant()) ? -1 : 1;
  }
  return result;
}

Solution invert(const Eigen::MatrixXd& matrix, double tolerance) {
  return solve(matrix, Eigen::MatrixXd::Identity(matrix.rows(), matrix.cols()), tolerance);
}

Eigen::MatrixXd times(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return a.lazyProduct(b);
}

Eigen::MatrixXd crossed(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return a.transpose().lazyProduct(b);
}

Eigen::MatrixXd sandwich(const Eigen::MatrixXd& influence, bool clusters) {
  const auto count = static_cast<double>(influence.rows());
  return crossed(influence, influence) * (clusters ? count / std::max(count - 1, 1.0) : 1);
}

}  // namespace bundlesim
