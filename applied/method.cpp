#include "applied/method.hpp"

#include <algorithm>

namespace bundlesim {

double Method::number_or(const std::string& option, double otherwise) const {
  return options.values().contains(option) ? options.number_or(option, otherwise) : otherwise;
}

std::string Method::text_of(const std::string& option) const {
  return options.values().contains(option) ? to_text(options.values().at(option)) : "";
}

Method Method::with(const std::string& option, const Value& value) const {
  Method changed = *this;
  for (const OptionSpec& spec : estimator->options()) {
    if (spec.name == option && spec.allows(value)) changed.options.set(option, value);
  }
  return changed;
}

Method Method::without_tests() const { return with("interaction_test", std::string("none")); }

Method Method::point_estimates_only() const { return without_tests().with("bootstrap", 0.0); }

std::vector<OptionSpec> Method::bandwidth_options(const Layout& layout) const {
  // Of LAD's first stages, only the kernel has a bandwidth.
  const std::string stage = text_of("first_stage");
  if (stage == "auto" ? layout.panel() : !stage.empty() && stage != "kernel") return {};
  std::vector<OptionSpec> specs = estimator->options();
  std::erase_if(specs, [&](const OptionSpec& spec) {
    return !spec.bandwidth || !(options.number_or(spec.name, 0) > 0);
  });
  return specs;
}

Method Method::with_bandwidths_times(double factor, const Layout& layout) const {
  Method scaled = *this;
  for (const OptionSpec& spec : bandwidth_options(layout)) {
    scaled.options.set(spec.name,
                       std::clamp(factor * options.number(spec.name), spec.min, spec.max));
  }
  return scaled;
}

}  // namespace bundlesim
