#include "numerics/moments.hpp"

#include <algorithm>
#include <numeric>

namespace bundlesim {

void TermMoments::add(double term) {
  if (std::isnan(term)) return;
  const double deviation = term - mean;
  mean += deviation / ++count;
  squares += deviation * (term - mean);
}

TermMoments moments_of(std::span<const double> terms) {
  TermMoments result{static_cast<double>(terms.size()), mean_of(terms)};
  for (const double term : terms) result.squares += (term - result.mean) * (term - result.mean);
  return result;
}

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double sd_of(std::span<const double> values) {
  const bool varies = std::ranges::adjacent_find(values, std::not_equal_to()) != values.end();
  return varies ? moments_of(values).sd() : 0;
}

Eigen::VectorXd deviations(std::span<const double> values, std::vector<int> first_row) {
  if (first_row.empty()) first_row = {0, static_cast<int>(values.size())};
  Eigen::VectorXd result = Eigen::Map<const Eigen::VectorXd>(values.data(), values.size());
  for (std::size_t i = 1; i < first_row.size(); ++i) {
    if (first_row[i] == first_row[i - 1]) continue;
    auto part = result.segment(first_row[i - 1], first_row[i] - first_row[i - 1]).array();
    part -= values[first_row[i - 1]];
    part -= part.mean();
  }
  return result;
}

double correlation_of(std::span<const double> a, std::span<const double> b) {
  const Eigen::VectorXd x = deviations(a);
  const Eigen::VectorXd y = deviations(b);
  return x.dot(y) / (x.norm() * y.norm());
}

}  // namespace bundlesim
