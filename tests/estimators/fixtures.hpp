#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "model/registry.hpp"
#include "model/sample.hpp"

namespace bundlesim::testing {

using Settings = std::map<std::string, Value>;

/// A sample of tests/data/reference, and the values that belong to it.
Sample reference_sample(const std::string& name);
std::vector<double> reference_values(const std::string& name, const std::string& key);

struct Shape {
  int people = 40;
  int goods = 2;
  int periods = 1;
  int good_width = 2;
  /// 0 for bundles without covariates.
  int bundle_width = 2;
  int common = 1;
  /// Rounds the covariates to halves, so that differences and jumps tie.
  bool ties = false;
  /// Adds Gumbel errors to each choice, in place of normal ones to each good.
  bool gumbel = false;
  double interaction = 1;
};

/// Every true coefficient is 1, and ρ_b is 0. The second covariate of a good is binary.
Sample random_sample(const Shape& shape, std::uint64_t seed);

Options options_for(const std::string& estimator, const Settings& settings);
const Registry<Estimator>& builtin_registry();
const Estimator& estimator_named(const std::string& name);
Stream fit_stream();
Fit fit_one(const std::string& estimator, const Sample& sample, const Settings& settings = {},
            bool explain = false);

/// Runs `body` on each SIMD target that both the build and the CPU have.
void for_each_target(const std::function<void()>& body);

}  // namespace bundlesim::testing
