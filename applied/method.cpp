#include "applied/method.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bundlesim {
namespace {

constexpr const char* kDrawsOption = "bootstrap";
constexpr const char* kTestOption = "interaction_test";

std::string obstacle(const Estimator& estimator, const Layout& layout, const Options& options) {
  std::string reason = estimator.refusal(layout, options);
  if (reason.empty() && estimator.quantities(layout, options).empty()) {
    return "it has nothing to estimate";
  }
  return reason;
}

std::vector<std::string> estimators_that_apply(const Registry<Estimator>& estimators,
                                               const Layout& layout) {
  std::vector<std::string> names;
  for (const auto& estimator : estimators.entries()) {
    if (obstacle(*estimator, layout, Options(estimator->options())).empty()) {
      names.push_back(estimator->name());
    }
  }
  return names;
}

std::map<std::string, Value> read_settings(const Estimator& estimator,
                                           const std::vector<std::string>& settings) {
  const std::vector<OptionSpec> specs = estimator.options();
  std::vector<std::string> names(specs.size());
  std::ranges::transform(specs, names.begin(), &OptionSpec::name);
  std::map<std::string, Value> values;
  for (const std::string& setting : settings) {
    const std::string place = "--set " + setting;
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw InputError(place, "write NAME=VALUE, as in level=0.9");
    const std::string name = setting.substr(0, equals);
    const auto spec = std::ranges::find(specs, name, &OptionSpec::name);
    if (spec == specs.end()) {
      throw InputError(place, unknown_name(estimator.name() + " option", name, names));
    }
    values[name] = spec->read(setting.substr(equals + 1), place);
  }
  return values;
}

/// The options with one changed, if the estimator has it and allows the value.
Options with_option(const Method& method, const std::string& name, const Value& value) {
  Options options = method.options;
  for (const OptionSpec& spec : method.estimator->options()) {
    if (spec.name == name && spec.allows(value)) options.set(name, value);
  }
  return options;
}

}  // namespace

double Method::number_or(const std::string& option, double otherwise) const {
  return options.values().contains(option) ? options.number_or(option, otherwise) : otherwise;
}

Method Method::point_estimates_only() const {
  const Method untested{estimator, with_option(*this, kTestOption, std::string("none"))};
  return {estimator, with_option(untested, kDrawsOption, 0.0)};
}

Method choose_method(const Registry<Estimator>& estimators, const Layout& layout,
                     const MethodRequest& request) {
  Method method;
  if (!request.estimator.empty())
    method.estimator = estimators.at(request.estimator, "--estimator");
  const std::vector<std::string> applicable = estimators_that_apply(estimators, layout);
  if (parameters_of(layout).empty() && applicable.empty()) {
    throw InputError(
        "there is nothing to estimate: the first coefficient of each index is fixed at 1 or -1, "
        "and there is no other; give the goods a second covariate, or add a common regressor");
  }
  if (!method.estimator) {
    if (applicable.empty()) throw InputError("no estimator applies to these data");
    method.estimator = estimators.find(applicable.front());
  }

  const Estimator& estimator = *method.estimator;
  method.options = Options(estimator.options());
  if (request.base) {
    for (const auto& [name, value] : request.base(estimator)) method.options.set(name, value);
  }
  if (method.number_or(kDrawsOption, kMissing) == 0) {
    method.options = with_option(method, kDrawsOption, double{kFallbackDraws});
  }
  const auto settings = read_settings(estimator, request.settings);
  for (const auto& [name, value] : settings) method.options.set(name, value);

  if (const std::string reason = obstacle(estimator, layout, method.options); !reason.empty()) {
    const bool suggest =
        !applicable.empty() && std::ranges::count(applicable, estimator.name()) == 0;
    throw InputError(
        suggest ? fmt::format("{}. These data suit: {}", reason, fmt::join(applicable, ", "))
                : fmt::format("{}: {}", estimator.name(), reason));
  }
  if (!settings.contains(kTestOption) && method.number_or(kDrawsOption, 0) > 0) {
    const Options tested = with_option(method, kTestOption, std::string("split"));
    if (estimator.refusal(layout, tested).empty()) method.options = tested;
  }
  return method;
}

}  // namespace bundlesim
