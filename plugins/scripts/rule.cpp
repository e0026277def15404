#include "plugins/scripts/rule.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "model/outside_code.hpp"
#include "model/sample.hpp"
#include "plugins/scripts/adapters.hpp"
#include "plugins/scripts/frame.hpp"
#include "plugins/scripts/script.hpp"

namespace bundlesim {
namespace {

using RuleAxes = RuleEstimator::Axes;

bool has_words(const std::vector<Value>& values) {
  return std::ranges::any_of(values,
                             [](auto& v) { return std::holds_alternative<std::string>(v); });
}

/// A flag counts as 0 or 1, and a word as NaN.
double as_number(const Value& value) {
  if (const bool* flag = std::get_if<bool>(&value)) return *flag ? 1 : 0;
  return std::holds_alternative<double>(value) ? std::get<double>(value) : kMissing;
}

/// What a point's choice adds to a fit: each option's number or, if it takes words, whether it has
/// each of its values. The mean of that is how often the value is chosen.
std::vector<std::pair<std::string, double>> chosen_values(const RuleAxes& axes,
                                                          const Options& point) {
  std::vector<std::pair<std::string, double>> chosen;
  for (const auto& [option, values] : axes) {
    const Value& own = point.values().at(option);
    if (!has_words(values)) {
      chosen.emplace_back(option, as_number(own));
      continue;
    }
    for (const Value& value : values)
      chosen.emplace_back(option + "_" + to_text(value), value == own);
  }
  return chosen;
}

/// A row for each fit: its options, its criterion and its estimates.
void add_fits_frame(const RuleAxes& axes, const std::vector<Quantity>& quantities,
                    const std::vector<Options>& points, const std::vector<Fit>& fits,
                    scripts::Request& request) {
  const auto add = [&](const std::string& column, const auto& rows, const auto& value_of) {
    std::vector<double> values(rows.size());
    std::ranges::transform(rows, values.begin(), value_of);
    request.add_numbers("fits\t" + column, values);
  };
  for (const auto& axis : axes) {
    const std::string& option = axis.first;
    if (!has_words(axis.second)) {
      add(option, points, [&](auto& point) { return as_number(point.values().at(option)); });
      continue;
    }
    std::string lines;
    for (const Options& point : points) lines += "\n" + to_text(point.values().at(option));
    request.add_text("fits\t" + option, lines.substr(1));
  }
  add("criterion", fits, &Fit::criterion);
  constexpr std::pair<const char*, double Estimate::*> kParts[] = {
      {"", &Estimate::value},
      {"_se", &Estimate::standard_error},
      {"_lower", &Estimate::lower},
      {"_upper", &Estimate::upper},
      {"_p_value", &Estimate::p_value}};
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    for (const auto& part : kParts) {
      if (part.second == &Estimate::p_value && quantities[q].kind != Quantity::Kind::kPValue)
        continue;
      add(quantities[q].name + part.first, fits,
          [&](const Fit& fit) { return fit.estimates[q].*part.second; });
    }
  }
}

/// The position of the point that a rule returned. A bare number could be a value, or a row counted
/// from 0 or from 1, so the options must come by name. Throws InputError, to follow "returned".
std::size_t returned_point(const scripts::Returned& given, const RuleAxes& axes,
                           const std::vector<Options>& points) {
  constexpr double kRounding = 1e-9;
  std::vector<bool> fits(points.size(), true);
  for (const auto& axis : axes) {
    const std::string& option = axis.first;
    const scripts::Returned* part = given.find(option);
    if (part == nullptr) {
      throw InputError(fmt::format("{}; it must return a row of the fits, or {} by name",
                                   given.description(), option));
    }
    if (part->kind != scripts::FieldKind::kText && !part->is_number()) {
      throw InputError(fmt::format("{} for {}, not one", part->description(), option));
    }
    for (std::size_t p = 0; p < points.size(); ++p) {
      const Value& value = points[p].values().at(option);
      const double number = as_number(value);
      fits[p] = fits[p] && (part->is_number() ? std::abs(part->numbers[0] - number) <=
                                                    kRounding * std::abs(number)
                                              : part->text == to_text(value));
    }
    if (std::ranges::count(fits, true) > 0) continue;
    throw InputError(fmt::format("a {} that none of the fits has", option));
  }
  return std::find(fits.begin(), fits.end(), true) - fits.begin();
}

}  // namespace

RuleEstimator::RuleEstimator(std::shared_ptr<const Estimator> inner, const FromScript& origin,
                             std::string called, Axes axes, std::vector<Options> grid)
    : FromScript(origin),
      inner_(std::move(inner)),
      rule_name_(std::move(called)),
      axes_(std::move(axes)),
      grid_(std::move(grid)) {}

std::string RuleEstimator::definition() const {
  std::string text = fmt::format("{}rule {} over", inner_->definition(), script->hash());
  for (const auto& [option, values] : axes_) {
    text += " " + option + "=";
    for (const Value& value : values) text += to_text(value) + ",";
  }
  return text;
}

std::vector<OptionSpec> RuleEstimator::options() const {
  std::vector<OptionSpec> specs = inner_->options();
  for (const auto& axis : axes_) {
    std::ranges::find(specs, axis.first, &OptionSpec::name)->words.push_back(rule_name_);
  }
  return specs;
}

std::vector<Options> RuleEstimator::candidates(const Options& point) const {
  std::vector<Options> points(grid_.size(), point);
  for (std::size_t p = 0; p < points.size(); ++p) {
    for (const auto& axis : axes_) points[p].set(axis.first, grid_[p].values().at(axis.first));
  }
  return points;
}

Traits RuleEstimator::traits(const Layout& layout, const Options& point) const {
  return inner_->traits(layout, candidates(point).front());
}

std::string RuleEstimator::refusal(const Layout& layout, const Options& point) const {
  const auto reported = [&](const Options& candidate) {
    const Traits own = inner_->traits(layout, candidate);
    std::string text = fmt::format("{} {}", own.level, own.interval);
    for (const Quantity& quantity : inner_->quantities(layout, candidate))
      text += " " + quantity.name;
    return text;
  };
  const std::vector<Options> points = candidates(point);
  for (const Options& candidate : points) {
    std::string reason = inner_->refusal(layout, candidate);
    if (!reason.empty()) return reason;
    if (reported(candidate) == reported(points.front())) continue;
    return "a rule chooses among fits with the same quantities and the same kind and level of "
           "interval";
  }
  return "";
}

std::vector<Quantity> RuleEstimator::quantities(const Layout& layout, const Options& point) const {
  std::vector<Quantity> all = inner_->quantities(layout, candidates(point).front());
  for (const auto& chosen : chosen_values(axes_, grid_.front())) {
    all.push_back({chosen.first, Quantity::Kind::kValue});
  }
  return all;
}

std::size_t RuleEstimator::memory(const Layout& layout, std::int64_t people,
                                  std::span<const Options> grid) const {
  std::size_t most = 0;
  for (const Options& point : grid)
    most = std::max(most, inner_->memory(layout, people, candidates(point)));
  return most + scripts::call_bytes(layout, people);
}

std::vector<Fit> RuleEstimator::fit(const FitRequest& request) const {
  std::vector<Fit> fits;
  for (const Options& point : request.grid) fits.push_back(fit_point(request, point));
  return fits;
}

Fit RuleEstimator::fit_point(FitRequest request, const Options& point) const {
  const std::vector<Options> all = candidates(point);
  request.grid = all;
  std::vector<Fit> made = inner_->fit(request);
  std::vector<Options> points;
  std::vector<Fit> fits;
  for (std::size_t p = 0; p < all.size(); ++p) {
    if (!made[p].ok()) continue;
    points.push_back(all[p]);
    fits.push_back(std::move(made[p]));
  }
  if (fits.empty()) return made.front();

  scripts::Request call("choose");
  call.add_seed(request.stream.fork("script"));
  scripts::add_frame(request.sample, call);
  add_fits_frame(axes_, inner_->quantities(request.sample.layout, all.front()), points, fits, call);
  return scripts::fit_of(*this, script->call(call, time_limit), request.explain,
                         [&](const scripts::Returned& value) {
                           const std::size_t taken = returned_point(value, axes_, points);
                           Fit result = std::move(fits[taken]);
                           result.covariance.clear();
                           for (const auto& chosen : chosen_values(axes_, points[taken]))
                             result.estimates.push_back({chosen.second});
                           return result;
                         });
}

}  // namespace bundlesim
