#include "estimators/numeric/least_squares.hpp"

#include <cmath>

namespace bundlesim {

void partial_out(Eigen::MatrixXd& products, int count) {
  const Eigen::VectorXd squares = products.diagonal();
  for (int k = 0; k < count; ++k) {
    if (!(products(k, k) > 1e-12 * squares[k])) {
      products.row(k).setZero();
      continue;
    }
    products.row(k) /= double{products(k, k)};
    for (int row = 0; row < products.rows(); ++row) {
      if (row != k) products.row(row) -= double{products(row, k)} * products.row(k);
    }
  }
}

LeastSquares::LeastSquares(const Eigen::Ref<const Eigen::MatrixXd>& x, const Eigen::VectorXd& y)
    : residuals(y) {
  const auto count = static_cast<int>(x.cols());
  Eigen::MatrixXd products(count, count + 1);
  for (int k = 0; k < count; ++k) {
    for (int l = 0; l <= k; ++l) products(k, l) = products(l, k) = x.col(k).dot(x.col(l));
    products(k, count) = x.col(k).dot(y);
  }
  partial_out(products, count);
  coefficients = products.col(count);
  const double length = y.norm();
  for (int k = 0; k < count; ++k) {
    residuals -= coefficients[k] * x.col(k);
    if (20 * std::abs(coefficients[k]) * x.col(k).norm() > length) contributing.push_back(k);
  }
  if (length > 0) unexplained = residuals.squaredNorm() / (length * length);
}

}  // namespace bundlesim
