#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <vector>

#include "designs/language/blueprint.hpp"
#include "numerics/normal.hpp"

namespace bundlesim {

/// Φ(z).

/// A distribution on the real line. Both functions work from the nearer tail, where 1 − p would
/// lose its digits.
struct Distribution {
  /// The family and its parameters: equal keys mean equal distributions.
  std::string key;
  bool discrete = false;
  /// The quantile at probability Φ(z).
  std::function<double(double z)> at_score;
  /// P(X > x) if `upper`, or else P(X ≤ x).
  std::function<double(double x, bool upper)> tail;
};

/// Reads "distribution" and its parameters. The object may also have `other_keys`.
Distribution read_distribution(const Section& object, const Design::Numbers& constants,
                               const std::vector<std::string>& other_keys);

/// The distribution with these values, whose probabilities sum to 1.
Distribution discrete_distribution(const std::vector<double>& values,
                                   const std::vector<double>& probabilities);

/// A family with a few numbers as its parameters.
struct Family {
  struct Argument {
    std::string name;
    /// NaN if it must be given.
    double fallback;
    double min;
    double max;
  };
  std::string name;
  std::vector<Argument> arguments;
  Distribution (*make)(const std::vector<double>& arguments);
};

const std::vector<Family>& distribution_families();

}  // namespace bundlesim
