#pragma once

#include <Eigen/Core>
#include <vector>

namespace bundlesim {

/// Turns the cross-products of some columns into those of their residuals on the first `count`,
/// by Gauss–Jordan elimination. The first `count` rows then hold the coefficients. A column that
/// the earlier ones determine takes no part, and its coefficients are 0.
void partial_out(Eigen::MatrixXd& products, int count);

/// The regression of y on the columns of x, without a constant.
struct LeastSquares {
  LeastSquares(const Eigen::Ref<const Eigen::MatrixXd>& x, const Eigen::VectorXd& y);

  Eigen::VectorXd coefficients;
  Eigen::VectorXd residuals;
  /// The residuals' sum of squares, as a share of y's.
  double unexplained = 1;
  /// The columns whose part in the fit is more than a twentieth of y's length.
  std::vector<int> contributing;
};

}  // namespace bundlesim
