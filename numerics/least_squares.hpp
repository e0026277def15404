#pragma once

#include <Eigen/Core>
#include <vector>

#include "numerics/linear.hpp"

namespace bundlesim {

/// The regression of y on some columns, without a constant.
struct LeastSquares {
  /// 0 for a column that the earlier ones determine.
  Eigen::VectorXd coefficients{};
  Eigen::VectorXd residuals{};
  /// The residuals' sum of squares, as a share of y's.
  double unexplained = 1;
  /// The length of each column's part in the fit, over y's.
  Eigen::ArrayXd parts{};

  /// The columns whose part is more than this.
  std::vector<int> contributing(double least = 0.05) const;
};

/// The span of columns that come one by one (Gram–Schmidt), so that a message can name the first
/// one that the others determine.
class ColumnSpan {
 public:
  /// The span holds a column if it leaves less than this share of its squares unexplained.
  explicit ColumnSpan(double tolerance = 1e-14) : tolerance_(tolerance) {}
  explicit ColumnSpan(const Eigen::Ref<const Eigen::MatrixXd>& columns);

  /// False if the span already holds the column, and it is not all zero.
  bool add(const Eigen::VectorXd& column);
  LeastSquares regress(const Eigen::VectorXd& y) const;

 private:
  double tolerance_ = kSingular;
  std::vector<double> lengths_;
  /// Orthonormal vectors, and each as a combination of the columns up to its own.
  std::vector<Eigen::VectorXd> basis_;
  std::vector<Eigen::VectorXd> recipes_;
};

}  // namespace bundlesim
