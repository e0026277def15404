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

Eigen::VectorXd deviations(std::span<const double> values, const std::vector<int>& first_row) {
  Eigen::VectorXd result = Eigen::Map<const Eigen::VectorXd>(values.data(), values.size());
  if (first_row.empty() && !values.empty()) {
    result.array() -= values.front();
    result.array() -= result.mean();
  }
  for (std::size_t i = 1; i < first_row.size(); ++i) {
    const int first = first_row[i - 1];
    double sum = 0;
    for (int row = first; row < first_row[i]; ++row) sum += result[row] -= values[first];
    const double mean = sum / (first_row[i] - first);
    for (int row = first; row < first_row[i]; ++row) result[row] -= mean;
  }
  return result;
}

double correlation_of(std::span<const double> a, std::span<const double> b) {
  const Eigen::VectorXd x = deviations(a);
  const Eigen::VectorXd y = deviations(b);
  return x.dot(y) / (x.norm() * y.norm());
}

}  // namespace bundlesim
