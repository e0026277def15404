#pragma once

#include <Eigen/Core>
#include <optional>

/// Eigen's factorisations either refuse a singular matrix or pivot, and a pivot that rounding
/// decides would tie a design's draws to Eigen's release.
namespace bundlesim {

/// The lower triangular root of a matrix on the scale of correlations, with a column of zeros for
/// each variable that those before it determine. None unless it is positive semi-definite.
std::optional<Eigen::MatrixXd> cholesky_root(const Eigen::MatrixXd& matrix);

/// The x with root · root' · x = b, if there is one. It is 0 for the variables so determined.
Eigen::VectorXd solve_by_root(const Eigen::MatrixXd& root, Eigen::VectorXd b);

}  // namespace bundlesim
