#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace bundlesim {

inline std::span<const double> column_of(const Eigen::MatrixXd& x, int column) {
  return {x.col(column).data(), static_cast<std::size_t>(x.rows())};
}

/// The values less their mean. Exactly 0 if they are constant.
Eigen::VectorXd deviations(std::span<const double> values);
/// The same within each group. Group i has the rows from first_row[i] up to first_row[i + 1].
Eigen::VectorXd deviations(std::span<const double> values, const std::vector<int>& first_row);

struct Spread {
  double mean = 0;
  double sd = 0;
};
Spread spread_of(std::span<const double> values);

/// The value that has this share of the others below it. There must be one.
double value_at_share(std::vector<double> values, double share);

/// NaN if either is constant or empty.
double correlation_of(std::span<const double> a, std::span<const double> b);

/// The log odds of each value's rank, with ties at their middle: a stand-in with light tails.
std::vector<double> rank_scores(std::span<const double> values);

}  // namespace bundlesim
