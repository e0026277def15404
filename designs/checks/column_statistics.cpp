#include "designs/checks/column_statistics.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim {

Eigen::VectorXd deviations(std::span<const double> values) {
  return deviations(values, {0, static_cast<int>(values.size())});
}

Eigen::VectorXd deviations(std::span<const double> values, const std::vector<int>& first_row) {
  Eigen::VectorXd result = Eigen::Map<const Eigen::VectorXd>(values.data(), values.size());
  for (std::size_t i = 1; i < first_row.size(); ++i) {
    if (first_row[i] == first_row[i - 1]) continue;
    auto part = result.segment(first_row[i - 1], first_row[i] - first_row[i - 1]).array();
    part -= values[first_row[i - 1]];
    part -= part.mean();
  }
  return result;
}

Spread spread_of(std::span<const double> values) {
  const Eigen::VectorXd centred = deviations(values);
  return {values[0] - centred[0], centred.norm() / std::sqrt(values.size() - 1)};
}

double value_at_share(std::vector<double> values, double share) {
  const auto at = values.begin() + std::min<int>(share * values.size(), values.size() - 1);
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

double correlation_of(std::span<const double> a, std::span<const double> b) {
  const Eigen::VectorXd x = deviations(a);
  const Eigen::VectorXd y = deviations(b);
  return x.dot(y) / (x.norm() * y.norm());
}

std::vector<double> rank_scores(std::span<const double> values) {
  std::vector<std::pair<double, std::size_t>> sorted;
  sorted.reserve(values.size());
  for (const double value : values) sorted.emplace_back(value, sorted.size());
  std::sort(sorted.begin(), sorted.end());
  std::vector<double> scores(values.size());
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    while (end < sorted.size() && sorted[end].first == sorted[first].first) ++end;
    const double share = 0.5 * static_cast<double>(first + end) / sorted.size();
    const double score = std::log(share / (1 - share));
    for (std::size_t i = first; i < end; ++i) scores[sorted[i].second] = score;
  }
  return scores;
}

}  // namespace bundlesim
