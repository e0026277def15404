#include "numerics/least_squares.hpp"

#include <cmath>

namespace bundlesim {
namespace {

/// The careful way is several times slower, and needed only where squares leave a double's range.
double length_of(const Eigen::VectorXd& column) {
  const double length = column.norm();
  return length > 1e-140 && length < 1e140 ? length : column.stableNorm();
}

}  // namespace

std::vector<int> LeastSquares::contributing(double least) const {
  std::vector<int> columns;
  for (int k = 0; k < parts.size(); ++k) {
    if (parts[k] > least) columns.push_back(k);
  }
  return columns;
}

ColumnSpan::ColumnSpan(const Eigen::Ref<const Eigen::MatrixXd>& columns) {
  for (const auto& column : columns.colwise()) add(column);
}

bool ColumnSpan::add(const Eigen::VectorXd& column) {
  const LeastSquares fit = regress(column);
  lengths_.push_back(length_of(column));
  if (lengths_.back() == 0 || fit.unexplained < tolerance_) return lengths_.back() == 0;
  const double rest = lengths_.back() * std::sqrt(fit.unexplained);
  basis_.emplace_back(fit.residuals / rest);
  recipes_.emplace_back(lengths_.size()) << -fit.coefficients / rest, 1 / rest;
  return true;
}

LeastSquares ColumnSpan::regress(const Eigen::VectorXd& y) const {
  LeastSquares fit{Eigen::VectorXd::Zero(std::ssize(lengths_)), y};
  for (std::size_t i = 0; i < basis_.size(); ++i) {
    const double projection = basis_[i].dot(fit.residuals);
    fit.residuals -= projection * basis_[i];
    fit.coefficients.head(recipes_[i].size()) += projection * recipes_[i];
  }
  const double length = length_of(y);
  if (length > 0) fit.unexplained = (fit.residuals / length).squaredNorm();
  fit.parts = fit.coefficients.array().abs() / length *
              Eigen::ArrayXd::Map(lengths_.data(), std::ssize(lengths_));
  return fit;
}

}  // namespace bundlesim
