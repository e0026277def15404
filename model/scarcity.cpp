#include "model/scarcity.hpp"

#include <cmath>
#include <set>

#include "numerics/quantiles.hpp"

namespace bundlesim {

std::size_t distinct_values(std::span<const double> values, std::size_t enough) {
  std::set<double> seen;
  for (std::size_t i = 0; i < values.size() && seen.size() < enough; ++i) seen.insert(values[i]);
  return seen.size();
}

Eigen::MatrixXd period_changes(const Sample& sample, const Eigen::MatrixXd& values) {
  Eigen::MatrixXd changes(sample.rows() - sample.people(), values.cols());
  for (Eigen::Index k = 0; k < values.cols(); ++k) {
    for (int person = 0, people = sample.people(); person < people; ++person) {
      for (int row = sample.first_row[person] + 1; row < sample.first_row[person + 1]; ++row) {
        changes(row - person - 1, k) = values(row, k) - values(row - 1, k);
      }
    }
  }
  return changes;
}

bool periods_seldom_agree(const Sample& sample, const Eigen::VectorXd& values, bool exact,
                          double bandwidth) {
  const Eigen::ArrayXd changes = period_changes(sample, values);
  const auto count = static_cast<double>(changes.size());
  if (count == 0 || 2 * (changes == 0).count() > changes.size()) return false;
  const Eigen::ArrayXd sizes = changes.abs();
  // Most variables pass against a lower bound on the median, which needs no sort.
  const double bound = exact ? 0 : sizes.mean() / 2;
  if (2 * (sizes >= bound).count() > sizes.size() &&
      static_cast<double>((sizes <= bound / 4).count()) >= kLeastAgreeingShare * count) {
    return false;
  }
  const double near = exact ? 0 : median_of({sizes.begin(), sizes.end()}) / 4;
  int agreeing = 0;
  for_each_period_pair(sample, [&](int /*person*/, int s, int t) {
    agreeing += std::abs(values[t] - values[s]) <= near ? 1 : 0;
  });
  if (agreeing >= kLeastAgreeingShare * count) return false;
  if (agreeing < kEnoughAgreeing) {
    const bool one_sign = (changes > 0).all() || (changes < 0).all();
    return count >= kManyChanges || (one_sign && count >= kManyOfOneSign) ||
           (changes - changes[0]).abs().maxCoeff() <= 1e-9 * sizes[0];
  }
  if (bandwidth == 0) return false;
  double balance = 0;
  for_each_period_pair(sample, [&](int /*person*/, int s, int t) {
    const double gap = std::abs(values[t] - values[s]);
    balance += (gap <= near ? 1 : -1) * std::exp(-std::pow(gap / bandwidth, 2) / 2);
  });
  return balance < 0;
}

}  // namespace bundlesim
