#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/error.hpp"
#include "model/outside_code.hpp"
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

/// Throws as `only_member` does.
Estimate estimate_from(const Returned& given) {
  Estimate estimate;
  const auto number = [&](const Returned& part, const std::string& what) {
    if (part.is_number()) return part.numbers.front();
    throw InputError(fmt::format("{} for {}, not one number", part.description(), what));
  };
  if (!given.has_members()) estimate.value = number(given, given.name);
  for (const std::string& key : given.names()) {
    const Returned& part = only_member(given, key);
    const std::string what = fmt::format("the {} of {}", key, given.name);
    if (key == "value" || key == "estimate") {
      estimate.value = number(part, what);
    } else if (key == "standard_error" || key == "se") {
      estimate.standard_error = number(part, what);
    } else if (key == "lower" || key == "upper") {
      (key == "lower" ? estimate.lower : estimate.upper) = number(part, what);
    } else if (key == "interval" && part.numbers.size() == 2) {
      estimate.lower = part.numbers[0];
      estimate.upper = part.numbers[1];
    } else {
      throw InputError(fmt::format(
          "'{}' for {}, which takes value, lower, upper and standard_error", key, given.name));
    }
  }
  if (const char* fault = estimate_fault(estimate)) {
    throw InputError(fmt::format("{} for {}", fault, given.name));
  }
  return estimate;
}

class ScriptEstimator final : public Estimator, public FromScript {
 public:
  ScriptEstimator(std::string called, const FromScript& origin, std::vector<std::string> estimates,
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
    return fmt::format("script {} (estimates {}{}{})", script->hash(), fmt::join(estimates_, ", "),
                       names.empty() ? "" : "; options ", fmt::join(names, ", "));
  }

  std::string refusal(const Layout& layout, const Options& /*point*/) const override {
    const std::vector<std::string> known = coefficient_names(layout);
    for (const std::string& wanted : estimates_) {
      if (std::ranges::count(known, wanted) == 0) return unknown_name("coefficient", wanted, known);
    }
    return "";
  }

  std::vector<Quantity> quantities(const Layout& /*layout*/,
                                   const Options& /*point*/) const override {
    std::vector<Quantity> result;
    result.reserve(estimates_.size());
    for (const std::string& wanted : estimates_) result.push_back({wanted});
    return result;
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> /*grid*/) const override {
    return bytes_with_copies(layout, people, kCopiesOfSample, kWorkerBytes);
  }

  /// A call for each point, so that a point's data, seed and time limit are the same in any grid.
  std::vector<Fit> fit(const FitRequest& request) const override {
    std::vector<Fit> fits;
    for (const Options& point : request.grid) {
      const Outcome outcome = call_fit(*this, request.sample, point, request.stream);
      Fit& made = fits.emplace_back(fit_from(outcome));
      made.warnings = outcome.warnings;
      if (outcome.by_machine) made.failure_kind = FailureKind::kMachine;
      if (!request.explain) continue;
      for (const std::string& line : lines_of(outcome.printed)) {
        made.warnings.push_back(fmt::format("{} printed: {}", script->file_name(), one_line(line)));
      }
    }
    return fits;
  }

 private:
  Fit fit_from(const Outcome& outcome) const try {
    if (!outcome.failure.empty()) return failed_fit(outcome.failure);
    Fit made;
    for (const std::string& wanted : estimates_) {
      made.estimates.push_back(estimate_from(only_member(outcome.value, wanted)));
    }
    const Returned* criterion = outcome.value.find("criterion");
    if (criterion != nullptr && criterion->is_number()) made.criterion = criterion->numbers.front();
    return made;
  } catch (const InputError& fault) {
    return failed_fit(one_line(fmt::format("{} returned {}", script->file_name(), fault.what())));
  }

  std::string name_;
  std::vector<std::string> estimates_;
  std::vector<OptionSpec> specs_;
};

}  // namespace

std::vector<std::string> coefficient_names(const Layout& layout) {
  std::vector<std::string> names;
  for (const Parameter& parameter : parameters_of(layout)) names.push_back(parameter.name);
  for (GoodSet owner = 1; owner < static_cast<GoodSet>(layout.choices()); ++owner) {
    names.push_back(intercept_name(layout.goods, owner));
  }
  return names;
}

std::shared_ptr<const Estimator> make_estimator(const std::string& name, const FromScript& origin,
                                                std::vector<std::string> estimates,
                                                std::vector<OptionSpec> specs) {
  return std::make_shared<ScriptEstimator>(name, origin, std::move(estimates), std::move(specs));
}

std::vector<std::string> trial_estimates(const FromScript& origin, const Options& options,
                                         const Design& design, int people) {
  constexpr int kTrials = 3;
  const std::vector<std::string> known = coefficient_names(design.layout());
  Outcome outcome;
  for (int trial = 0; trial < kTrials; ++trial) {
    const Stream stream(0, design.name(), people, trial);
    outcome = call_fit(origin, design.generate(people, stream), options, stream);
    if (!outcome.failure.empty()) continue;
    std::vector<std::string> names = known;
    std::erase_if(names, [&](const std::string& name) { return !outcome.value.find(name); });
    if (!names.empty()) return names;
    outcome.failure =
        one_line(fmt::format("{} returned {}, and none of {}", origin.script->file_name(),
                             outcome.value.description(), fmt::join(known, ", ")));
  }
  throw InputError(R"(without "estimates", a trial fit must show what the script estimates: )" +
                   outcome.failure);
}

}  // namespace bundlesim::scripts
