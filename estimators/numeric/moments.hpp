#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "model/options.hpp"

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

/// Of at least one value.
double median_of(std::vector<double> values);

/// min(sd, IQR/1.349, 1.4826 · MAD): the sd of normal data, which a few outliers do not move.
/// Where a third of the values sit at the median, the IQR and the MAD shrink towards zero. The MAD
/// of the other values, times the root of their share, then stands in for both. So it is 0 only
/// for values that are all equal.
double robust_scale(std::span<const double> values);

/// The measure of a variable's spread that its bandwidth follows.
enum class Scale { kSd, kRobust };

inline double scale_of(std::span<const double> values, Scale scale) {
  return scale == Scale::kSd ? sd_of(values) : robust_scale(values);
}

inline double scale_of(const Eigen::VectorXd& values, Scale scale) {
  return scale_of(std::span(values.data(), values.size()), scale);
}

/// The option "scale". `use` says what follows the scale, such as "the bandwidths".
OptionSpec scale_option(const std::string& use);
Scale read_scale(const Options& options);

}  // namespace bundlesim
