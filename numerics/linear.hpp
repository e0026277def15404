#pragma once

#include <Eigen/Core>

namespace bundlesim {

/// Pivots below these are zeros that rounding hid, in sums of doubles and of floats.
inline constexpr double kSingular = 1e-12;
inline constexpr double kSingularInFloats = 1e-6;

struct Solution {
  /// Of a singular system, one that is 0 for the unknowns that the others make redundant.
  Eigen::MatrixXd x{};
  /// The sign of the determinant. 0 if the matrix is singular or x is not finite.
  int sign = 0;

  explicit operator bool() const { return sign != 0; }
};

/// Solves matrix · x = right. Pivots are judged free of the unknowns' units, which `metric` gives:
/// the diagonal of a positive definite matrix in the same units, by default this one's.
Solution solve(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right,
               double tolerance = kSingular, const Eigen::VectorXd& metric = {});
Solution invert(const Eigen::MatrixXd& matrix, double tolerance = kSingular);

/// a · b and a' · b, compiled once. Eigen's operator would round by the size of the CPU's cache.
Eigen::MatrixXd times(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);
Eigen::MatrixXd crossed(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

/// A covariance from the influences of people or clusters, a row each: their cross-products, for G
/// clusters times G/(G − 1).
Eigen::MatrixXd sandwich(const Eigen::MatrixXd& influence, bool clusters = true);

}  // namespace bundlesim
