#pragma once

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <vector>

namespace bundlesim {

/// Of some terms, with the Monte Carlo standard errors that follow from them.
struct TermMoments {
  double count = 0;
  double mean = 0;
  /// The sum of squared deviations from the mean.
  double squares = 0;

  /// Welford's update. Passes over NaN.
  void add(double term);
  double sd() const { return std::sqrt(squares / (count - 1)); }
  double mean_error() const { return sd() / std::sqrt(count); }
  /// For terms of 0 and 1.
  double rate_error() const { return std::sqrt(mean * (1 - mean) / count); }
};
TermMoments moments_of(std::span<const double> terms);
/// The delta method: how far a root moves when its square moves by `change`.
inline double root_change(double change, double root) { return root > 0 ? change / (2 * root) : 0; }

inline std::span<const double> column_of(const Eigen::MatrixXd& x, int column) {
  return {x.col(column).data(), static_cast<std::size_t>(x.rows())};
}

double mean_of(std::span<const double> values);
/// With divisor n − 1. Exactly 0 for values that are all equal.
double sd_of(std::span<const double> values);
inline double sd_of(const Eigen::VectorXd& x) { return sd_of(std::span(x.data(), x.size())); }

/// The values less their mean, or less that of their group. Exactly 0 where they are constant.
/// Group i has the rows from first_row[i] up to first_row[i + 1].
Eigen::VectorXd deviations(std::span<const double> values, const std::vector<int>& first_row = {});
/// NaN if either is constant or empty.
double correlation_of(std::span<const double> a, std::span<const double> b);

}  // namespace bundlesim
