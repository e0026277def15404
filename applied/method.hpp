#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "model/registry.hpp"

namespace bundlesim {

/// The draws for an estimator that makes no intervals unless it is asked to.
inline constexpr int kFallbackDraws = 199;

/// An estimator with a value for each of its options.
struct Method {
  std::shared_ptr<const Estimator> estimator;
  Options options;

  /// The option's number, or `otherwise` if the estimator has no such option.
  double number_or(const std::string& option, double otherwise) const;
  /// The same method without intervals or tests.
  Method point_estimates_only() const;
};

struct MethodRequest {
  /// If empty, the first estimator that applies to the data.
  std::string estimator;
  /// If set, gives options that replace an estimator's defaults.
  std::function<std::map<std::string, Value>(const Estimator&)> base;
  /// The user's own, each NAME=VALUE.
  std::vector<std::string> settings;
};

/// Unless the settings say otherwise, turns on the bootstrap and, where it applies, the
/// split-sample interaction test. Throws InputError if a setting is wrong, or if the estimator has
/// nothing to estimate from such data.
Method choose_method(const Registry<Estimator>& estimators, const Layout& layout,
                     const MethodRequest& request);

}  // namespace bundlesim
