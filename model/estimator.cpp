#include "model/estimator.hpp"

namespace bundlesim {

std::vector<Switch> Estimator::switches() const {
  return {{Switch::Part::kDraws, "bootstrap", 0.0, double{kFallbackDraws}}};
}

Traits Estimator::traits(const Layout& /*layout*/, const Options& point) const {
  const auto has = [&](const std::string& option) { return point.values().contains(option); };
  const auto number = [&](const std::string& option) {
    return has(option) ? point.number_or(option, 0) : 0;
  };
  Traits result;
  if (number("level") > 0 && number("level") < 1) result.level = number("level");
  if (number("bootstrap") >= 1 && number("bootstrap") < std::numeric_limits<int>::max()) {
    result.draws = point.integer("bootstrap");
    result.resampling = "bootstrap";
    if (has("interval")) result.interval = to_text(point.values().at("interval"));
  }
  for (const OptionSpec& spec : options()) {
    if (spec.bandwidth && number(spec.name) > 0) result.bandwidth_rates[spec.name] = kMissing;
  }
  return result;
}

}  // namespace bundlesim
