#pragma once

#include "model/options.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {

/// The measure of a variable's spread that its bandwidth follows.
enum class Scale { kSd, kRobust };

double scale_of(const auto& values, Scale scale) {
  const std::span<const double> all(values.data(), values.size());
  return scale == Scale::kSd ? sd_of(all) : robust_scale(all);
}

/// The option "scale". `use` says what follows the scale, such as "the bandwidths".
inline OptionSpec scale_option(const std::string& use) {
  return word_option("scale", {"sd", "robust"},
                     use + " follow the sd, or a robust scale that outliers do not move");
}

inline Scale read_scale(const Options& options) {
  return options.word("scale") == "sd" ? Scale::kSd : Scale::kRobust;
}

}  // namespace bundlesim
