#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numeric>
#include <span>

namespace bundlesim {

inline double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The sample standard deviation, with divisor n − 1. Exactly 0 for values that are all equal.
inline double sd_of(std::span<const double> values) {
  if (values.size() < 2) return 0;
  const double mean = mean_of(values);
  double squares = 0;
  bool varies = false;
  for (const double value : values) {
    squares += (value - mean) * (value - mean);
    varies |= value != values.front();
  }
  return varies ? std::sqrt(squares / static_cast<double>(values.size() - 1)) : 0;
}

inline double sd_of(const Eigen::VectorXd& values) {
  return sd_of(std::span(values.data(), values.size()));
}

}  // namespace bundlesim
