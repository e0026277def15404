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

Method Method::turned(Switch::Part part, bool on) const {
  Method changed = *this;
  for (const Switch& s : estimator->switches()) {
    if (s.part != part || (on && text_of(s.option) != to_text(s.off))) continue;
    changed = changed.with(s.option, on ? s.on : s.off);
  }
  return changed;
}

bool Method::is_on(Switch::Part part) const { return turned(part, false).options != options; }

Method Method::without_tests() const { return turned(Switch::Part::kTests, false); }

Method Method::point_estimates_only() const {
  return without_tests().turned(Switch::Part::kDraws, false);
}

std::vector<OptionSpec> Method::bandwidth_options(const Layout& layout) const {
  const auto rates = traits(layout).bandwidth_rates;
  std::vector<OptionSpec> specs = estimator->options();
  std::erase_if(specs, [&](const OptionSpec& spec) { return !rates.contains(spec.name); });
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
