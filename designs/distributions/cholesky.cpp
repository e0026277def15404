#include "designs/distributions/cholesky.hpp"

#include <cmath>

namespace bundlesim {

std::optional<Eigen::MatrixXd> cholesky_root(const Eigen::MatrixXd& matrix) {
  constexpr double kZero = 1e-8;
  Eigen::MatrixXd root = Eigen::MatrixXd::Zero(matrix.rows(), matrix.cols());
  for (int k = 0; k < matrix.cols(); ++k) {
    for (int i = k; i < matrix.rows(); ++i) {
      double rest = matrix(i, k);
      for (int u = 0; u < k; ++u) rest -= root(i, u) * root(k, u);
      if (i == k) {
        if (rest < -kZero) return std::nullopt;
        if (rest > kZero) root(k, k) = std::sqrt(rest);
      } else if (root(k, k) > 0) {
        root(i, k) = rest / root(k, k);
      } else if (rest * rest > kZero) {
        return std::nullopt;
      }
    }
  }
  return root;
}

Eigen::VectorXd solve_by_root(const Eigen::MatrixXd& root, Eigen::VectorXd b) {
  const int size = static_cast<int>(b.size());
  for (int i = 0; i < size; ++i) {
    for (int u = 0; u < i; ++u) b[i] -= root(i, u) * b[u];
    b[i] = root(i, i) > 0 ? b[i] / root(i, i) : 0;
  }
  for (int i = size - 1; i >= 0; --i) {
    for (int u = i + 1; u < size; ++u) b[i] -= root(u, i) * b[u];
    b[i] = root(i, i) > 0 ? b[i] / root(i, i) : 0;
  }
  return b;
}

}  // namespace bundlesim
