#include "estimators/first_stage/neighbours.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/numeric/columns.hpp"
#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

constexpr int kBlockRows = 64;

/// Calls visit(row, others) with the `count` other rows nearest to each, nearest first. One thread
/// visits each block of kBlockRows rows, in order.
template <class Visit>
void for_each_neighbourhood(const Regression& regression, int count, Scale scale,
                            const Visit& visit) {
  const Eigen::MatrixXd x = regression.standardised(scale);
  const int rows = regression.rows();
  in_parallel(0, rows, kBlockRows, [&](int first) {
    Eigen::ArrayXd distance(rows);
    std::vector<std::pair<double, int>> ranked(rows);
    std::vector<int> others(count);
    for (int row = first; row < std::min(rows, first + kBlockRows); ++row) {
      distance.setZero();
      for (const auto& column : x.colwise()) distance += (column.array() - column[row]).square();
      distance[row] = HUGE_VAL;
      for (int i = 0; i < rows; ++i) ranked[i] = {distance[i], i};
      std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
      for (int k = 0; k < count; ++k) others[k] = ranked[k].second;
      visit(row, others);
    }
  });
}

}  // namespace

Eigen::MatrixXd nearest_neighbours(const Regression& regression, int count, Scale scale) {
  count = std::min(count, regression.rows());
  const Eigen::MatrixXd outcome = regression.outcome();
  Eigen::MatrixXd fitted = outcome;
  for_each_neighbourhood(regression, count - 1, scale,
                         [&](int row, const std::vector<int>& others) {
                           for (const int other : others) fitted.row(row) += outcome.row(other);
                         });
  return fitted / count;
}

int cross_validated_neighbours(const Regression& regression, Scale scale) {
  const int rows = regression.rows();
  const int most = std::min(rows - 1, static_cast<int>(4 * std::sqrt(rows)));
  if (most < 1) return 1;
  const Eigen::MatrixXd outcome = regression.outcome();
  Eigen::MatrixXd errors =
      Eigen::MatrixXd::Zero(most, static_cast<int>(blocks_of(rows, kBlockRows)));
  for_each_neighbourhood(regression, most, scale, [&](int row, const std::vector<int>& others) {
    Eigen::RowVectorXd sum = Eigen::RowVectorXd::Zero(outcome.cols());
    for (int k = 0; k < most; ++k) {
      sum += outcome.row(others[k]);
      errors(k, row / kBlockRows) += (sum / (k + 1) - outcome.row(row)).squaredNorm();
    }
  });
  int best = 0;
  errors.rowwise().sum().minCoeff(&best);
  return best + 1;
}

}  // namespace bundlesim
