#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "model/registry.hpp"

namespace bundlesim {

struct Dataset;

/// An estimator with a value for each of its options.
struct BUNDLESIM_API Method {
  std::shared_ptr<const Estimator> estimator;
  Options options;
  /// Why this is not the estimator that the user may expect, or "".
  std::string note{};

  /// The option's number, or `otherwise` if the estimator has no such option.
  double number_or(const std::string& option, double otherwise) const;
  /// The option's value as text, or "" if the estimator has no such option.
  std::string text_of(const std::string& option) const;
  /// The same method with one option changed, if the estimator has it and allows the value.
  Method with(const std::string& option, const Value& value) const;
  /// The same method with a part of the fit turned off, or on if it was off.
  Method turned(Switch::Part part, bool on) const;
  bool is_on(Switch::Part part) const;
  Traits traits(const Layout& layout) const { return estimator->traits(layout, options); }
  Method without_tests() const;
  /// The same method without intervals or tests.
  Method point_estimates_only() const;

  /// The options that are numbers to which its bandwidths on such data are proportional.
  std::vector<OptionSpec> bandwidth_options(const Layout& layout) const;
  /// With each of them multiplied, as far as its range allows.
  Method with_bandwidths_times(double factor, const Layout& layout) const;
};

struct MethodRequest {
  /// If empty, the first estimator that applies to the data.
  std::string estimator;
  /// If set, gives options that replace an estimator's defaults.
  std::function<std::map<std::string, Value>(const Estimator&)> base;
  /// The user's own, each NAME=VALUE.
  std::vector<std::string> settings;
  /// The estimators to try before the others, if none is named.
  std::vector<std::string> preferred{};
};

/// Unless the settings say otherwise, turns on the draws, the constants and, where they
/// apply, the tests. Throws InputError if a setting is wrong, or if the
/// estimator cannot be fitted to the data.
BUNDLESIM_API Method choose_method(const Registry<Estimator>& estimators, const Dataset& data,
                                   const MethodRequest& request);

/// The same from the shape of the data alone.
BUNDLESIM_API Method choose_method(const Registry<Estimator>& estimators, const Layout& layout,
                                   const MethodRequest& request);

}  // namespace bundlesim
