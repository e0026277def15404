#include <fmt/format.h>

#include <algorithm>

#include "applied/checks/suitability.hpp"
#include "applied/method.hpp"
#include "applied/remarks/advice.hpp"
#include "estimators/logit/logit.hpp"

namespace bundlesim {
namespace {

/// Every estimator that has no bootstrap meets this setting as it is.
constexpr const char* kNoDraws = "bootstrap=0";

std::vector<std::string> option_names(const Estimator& estimator) {
  std::vector<std::string> names;
  for (const OptionSpec& spec : estimator.options()) names.push_back(spec.name);
  return names;
}

bool knows_settings(const Estimator& estimator, const std::vector<std::string>& settings) {
  const std::vector<std::string> names = option_names(estimator);
  return std::ranges::all_of(settings, [&](const std::string& setting) {
    return setting == kNoDraws ||
           std::ranges::count(names, setting.substr(0, setting.find('='))) > 0;
  });
}

std::map<std::string, Value> read_settings(const Estimator& estimator,
                                           const std::vector<std::string>& settings) {
  const std::vector<OptionSpec> specs = estimator.options();
  std::map<std::string, Value> values;
  for (const std::string& setting : settings) {
    const std::string place = "--set " + setting;
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw InputError(place, "write NAME=VALUE, as in level=0.9");
    const std::string name = setting.substr(0, equals);
    const auto spec = std::ranges::find(specs, name, &OptionSpec::name);
    if (spec != specs.end()) {
      values[name] = spec->read(setting.substr(equals + 1), place);
    } else if (setting != kNoDraws) {
      throw InputError(place,
                       unknown_name(estimator.name() + " option", name, option_names(estimator)));
    }
  }
  return values;
}

class MethodChooser {
 public:
  /// `data` may be null.
  MethodChooser(const Registry<Estimator>& estimators, const Layout& layout, const Dataset* data)
      : estimators_(estimators), layout_(layout), data_(data) {}

  Method choose(const MethodRequest& request) const {
    Method method = request.estimator.empty()
                        ? unnamed(request)
                        : plain(estimators_.at(request.estimator, "--estimator"));
    const Estimator& estimator = *method.estimator;
    if (request.base) {
      for (const auto& [name, value] : request.base(estimator)) method.options.set(name, value);
    }
    method = method.turned(Switch::Part::kDraws, true).turned(Switch::Part::kConstants, true);
    const auto settings = read_settings(estimator, request.settings);
    for (const auto& [name, value] : settings) method.options.set(name, value);

    if (const std::string reason = obstacle(method); !reason.empty()) refuse(method, reason);
    if (method.traits(layout_).interval.empty()) return method;
    for (const Switch& test : estimator.switches()) {
      if (test.part != Switch::Part::kTests || settings.contains(test.option)) continue;
      const Method tested = method.with(test.option, test.on);
      if (estimator.refusal(layout_, tested.options).empty()) method = tested;
    }
    return method;
  }

 private:
  static Method plain(const std::shared_ptr<const Estimator>& estimator) {
    return {estimator, Options(estimator->options())};
  }

  std::string obstacle(const Method& method) const {
    return data_ != nullptr ? obstacle_to(method, *data_) : layout_obstacle(method, layout_);
  }

  /// A fault in the regressors passes over no estimator, since it is more often a slip than a
  /// reason to change the method.
  Method unnamed(const MethodRequest& request) const {
    std::vector<std::string> names = request.preferred;
    for (const std::string& name : estimators_.names()) names.push_back(name);
    std::string note;
    for (std::size_t i = 0; i < names.size(); ++i) {
      Method method = plain(estimators_.at(names[i], "--recommended"));
      if (!layout_obstacle(method, layout_).empty()) continue;
      if (parameters_of(layout_).empty() && method.traits(layout_).parametric) continue;
      std::string lack;
      if (data_ != nullptr && !sampling_obstacle(*method.estimator, data_->sample).empty()) {
        lack = data_->sample.weights.empty() ? "cannot allow for clusters" : "cannot use weights";
      } else if (i < request.preferred.size() &&
                 !knows_settings(*method.estimator, request.settings)) {
        lack = "lacks an option that --set names";
      }
      method.note = note;
      if (lack.empty()) return method;
      if (note.empty()) note = fmt::format("The first choice, {}, {}.", names[i], lack);
    }
    if (!parameters_of(layout_).empty()) throw InputError("no estimator applies to these data");
    throw InputError(
        "there is nothing to estimate: the first coefficient of each index is fixed at 1 or -1, "
        "and there is no other; give the goods a second covariate, add a common regressor, or fit "
        "the constants alone with --estimator " +
        logit_name(false));
  }

  /// Other estimators are named only if the data are at fault, and not the settings.
  [[noreturn]] void refuse(const Method& method, std::string reason) const {
    const std::string name = method.estimator->name();
    if (!reason.starts_with(name)) reason = fmt::format("{}: {}", name, reason);
    if (data_ == nullptr ||
        obstacle(plain(method.estimator).turned(Switch::Part::kConstants, true)).empty()) {
      throw InputError(reason);
    }
    throw InputError(with_suited_estimators(reason, method, estimators_, *data_));
  }

  const Registry<Estimator>& estimators_;
  const Layout& layout_;
  const Dataset* data_;
};

}  // namespace

Method choose_method(const Registry<Estimator>& estimators, const Dataset& data,
                     const MethodRequest& request) {
  return MethodChooser(estimators, data.sample.layout, &data).choose(request);
}

Method choose_method(const Registry<Estimator>& estimators, const Layout& layout,
                     const MethodRequest& request) {
  return MethodChooser(estimators, layout, nullptr).choose(request);
}

}  // namespace bundlesim
