#pragma once

#include <Eigen/Core>
#include <optional>

namespace bundlesim::pairwise {

struct Solution {
  Eigen::MatrixXd x;
  bool positive_determinant = false;
};

/// Solves matrix · x = right. `metric` is the diagonal of a positive definite matrix in the same
/// units. Nothing if the matrix is singular to the precision of sums in floats.
std::optional<Solution> solve(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right,
                              const Eigen::VectorXd& metric);

/// a · b, compiled once.
Eigen::MatrixXd times(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

/// a' · b, likewise.
Eigen::MatrixXd crossed(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

}  // namespace bundlesim::pairwise
