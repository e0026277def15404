#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/outside_code.hpp"
#include "model/quantity_names.hpp"
#include "model/sample.hpp"
#include "plugins/scripts/adapters.hpp"
#include "plugins/scripts/frame.hpp"
#include "plugins/scripts/script.hpp"

namespace bundlesim::scripts {
namespace {

/// An interpreter with its libraries, and the copies of a sample on the way to a data frame.
constexpr double kWorkerBytes = 100 << 20;
constexpr double kCopiesOfSample = 5;

Outcome call_fit(const FromScript& origin, const Sample& sample, const Options& options,
                 const Stream& stream) {
  Request request("fit");
  request.add_seed(stream.fork("script"));
  add_frame(sample, request);
  for (const auto& [name, value] : options.values()) request.add_value("options\t" + name, value);
  return origin.script->call(request, origin.time_limit);
}

/// Throws InputError with what the script returned in its place, to follow the word "returned".
const Returned& only_member(const Returned& owner, const std::string& name) {
  if (!owner.has_members()) throw InputError(owner.description() + ", not estimates by name");
  const auto count = std::ranges::count(owner.members, name, &Returned::name);
  if (count == 0) throw InputError(fmt::format("no {}, only {}", name, owner.description()));
  if (count > 1) throw InputError(fmt::format("{} more than once", name));
  return *owner.find(name);
}

const Returned* p_value_in(const Returned& item) {
  return item.find("p_value") != nullptr ? item.find("p_value") : item.find("p.value");
}

/// Throws as `only_member` does.
Estimate estimate_from(const Returned& given, Quantity::Kind kind) {
  Estimate estimate;
  const auto number = [&](const Returned& part, const std::string& what) {
    if (part.is_number()) return part.numbers.front();
    throw InputError(fmt::format("{} for {}, not one number", part.description(), what));
  };
  if (!given.has_members()) estimate.value = number(given, given.name);
  for (const std::string& key : given.names()) {
    const Returned& part = only_member(given, key);
    const std::string what = fmt::format("the {} of {}", key, given.name);
    if (key == "value" || key == "estimate" || key == "statistic") {
      estimate.value = number(part, what);
    } else if (key == "standard_error" || key == "se") {
      estimate.standard_error = number(part, what);
    } else if (key == "lower" || key == "upper") {
      (key == "lower" ? estimate.lower : estimate.upper) = number(part, what);
    } else if (&part == p_value_in(given)) {
      estimate.p_value = number(part, what);
    } else if (key == "interval" && part.numbers.size() == 2) {
      estimate.lower = part.numbers[0];
      estimate.upper = part.numbers[1];
    } else {
      throw InputError(
          fmt::format("'{}' for {}, which takes value, lower, upper, standard_error and p_value",
                      key, given.name));
    }
  }
  if (const char* fault = estimate_fault(estimate, kind)) {
    throw InputError(fmt::format("{} for {}", fault, given.name));
  }
  return estimate;
}

/// The coefficients among the items, and then the others that have a true value.
std::vector<std::string> items_to_score(const Returned& value, const Design& design) {
  std::vector<std::string> names = known_names(design.layout(), design.truth());
  std::erase_if(names, [&](const std::string& name) { return !value.find(name); });
  return names;
}

class ScriptEstimator final : public Estimator, public FromScript {
 public:
  ScriptEstimator(std::string called, const FromScript& origin, std::vector<Quantity> estimates,
                  std::vector<OptionSpec> specs)
      : FromScript(origin),
        name_(std::move(called)),
        estimates_(std::move(estimates)),
        specs_(std::move(specs)) {}

  std::string name() const override { return name_; }
  std::string description() const override { return "The script " + script->file_name(); }
  std::vector<OptionSpec> options() const override { return specs_; }

  /// With the names of the options, since we cannot know what the script does without one.
  std::string definition() const override {
    std::set<std::string> names;
    for (const OptionSpec& spec : specs_) names.insert(spec.name);
    std::vector<std::string> reported;
    reported.reserve(estimates_.size());
    for (const Quantity& quantity : estimates_) {
      reported.push_back(quantity.name +
                         (quantity.kind == Quantity::Kind::kPValue ? " (test)" : ""));
    }
    return fmt::format("script {} (estimates {}{}{})", script->hash(), fmt::join(reported, ", "),
                       names.empty() ? "" : "; options ", fmt::join(names, ", "));
  }

  std::string refusal(const Layout& layout, const Options& /*point*/) const override {
    for (const Quantity& wanted : estimates_) {
      std::string fault = quantity_name_fault(layout, wanted.name);
      if (!fault.empty()) return fault;
    }
    return "";
  }

  std::vector<Quantity> quantities(const Layout& /*layout*/,
                                   const Options& /*point*/) const override {
    return estimates_;
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> /*grid*/) const override {
    return call_bytes(layout, people);
  }

  /// A call for each point, so that a point's data, seed and time limit are the same in any grid.
  std::vector<Fit> fit(const FitRequest& request) const override {
    std::vector<Fit> fits;
    for (const Options& point : request.grid) {
      const Outcome outcome = call_fit(*this, request.sample, point, request.stream);
      fits.push_back(fit_of(*this, outcome, request.explain,
                            [&](const Returned& value) { return fit_from(value); }));
    }
    return fits;
  }

 private:
  Fit fit_from(const Returned& value) const {
    Fit made;
    for (const Quantity& wanted : estimates_) {
      made.estimates.push_back(estimate_from(only_member(value, wanted.name), wanted.kind));
    }
    const Returned* criterion = value.find("criterion");
    if (criterion != nullptr && criterion->is_number()) made.criterion = criterion->numbers.front();
    return made;
  }

  std::string name_;
  std::vector<Quantity> estimates_;
  std::vector<OptionSpec> specs_;
};

}  // namespace

std::size_t call_bytes(const Layout& layout, std::int64_t people) {
  return bytes_with_copies(layout, people, kCopiesOfSample, kWorkerBytes);
}

Fit fit_of(const FromScript& origin, const Outcome& outcome, bool explain,
           const std::function<Fit(const Returned&)>& read) {
  const std::string file = origin.script->file_name();
  Fit made = failed_fit(outcome.failure);
  try {
    if (made.ok()) made = read(outcome.value);
  } catch (const InputError& fault) {
    made = failed_fit(one_line(fmt::format("{} returned {}", file, fault.what())));
  }
  made.warnings.insert(made.warnings.end(), outcome.warnings.begin(), outcome.warnings.end());
  if (outcome.by_machine) made.failure_kind = FailureKind::kMachine;
  for (const std::string& line : lines_of(explain ? outcome.printed : "")) {
    made.warnings.push_back(fmt::format("{} printed: {}", file, one_line(line)));
  }
  return made;
}

std::shared_ptr<const Estimator> make_estimator(const std::string& name, const FromScript& origin,
                                                std::vector<Quantity> estimates,
                                                std::vector<OptionSpec> specs) {
  return std::make_shared<ScriptEstimator>(name, origin, std::move(estimates), std::move(specs));
}

std::vector<Quantity> trial_estimates(const FromScript& origin, const Options& options,
                                      const Design& design, int people,
                                      const std::vector<std::string>& listed) {
  constexpr int kTrials = 3;
  const std::string file = origin.script->file_name();
  std::string failure;
  for (int trial = 0; trial < kTrials; ++trial) {
    const Stream stream(0, design.name(), people, trial);
    const Outcome outcome = call_fit(origin, design.generate(people, stream), options, stream);
    const Returned& value = outcome.value;
    failure = outcome.failure;
    if (!failure.empty()) continue;
    std::vector<Quantity> found;
    for (const std::string& name : listed.empty() ? items_to_score(value, design) : listed) {
      if (const Returned* item = value.find(name)) {
        found.push_back(named_quantity(name, p_value_in(*item) != nullptr));
      } else if (value.has_members()) {
        failure =
            fmt::format("in what {} returned, {}", file, unknown_name("item", name, value.names()));
      }
    }
    if (failure.empty() && !found.empty()) return found;
    if (failure.empty()) {
      failure = fmt::format(
          "{} returned {}, and none of {}", file, value.description(),
          fmt::join(listed.empty() ? known_names(design.layout(), design.truth()) : listed, ", "));
    }
  }
  throw InputError(listed.empty()
                       ? R"(without "estimates", a trial fit must show what the script estimates)"
                       : "a trial fit must show which quantities are tests",
                   one_line(failure));
}

}  // namespace bundlesim::scripts
