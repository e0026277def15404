#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "model/constants.hpp"
#include "model/outside_code.hpp"
#include "model/quantity_names.hpp"
#include "model/sample.hpp"
#include "plugins/scripts/adapters.hpp"
#include "plugins/scripts/frame.hpp"
#include "plugins/scripts/script.hpp"

namespace bundlesim::scripts {
namespace {

constexpr int kTrialPeople = 1000;

Design::Numbers numbers_by_name(const Returned& given, const std::string& what) {
  if (!given.has_members()) {
    throw InputError(fmt::format("{} is {}, not numbers by name", what, given.description()));
  }
  Design::Numbers numbers;
  for (const Returned& member : given.members) {
    if (!member.is_number() || !std::isfinite(member.numbers.front()) ||
        !numbers.emplace(plain_name(member.name), member.numbers.front()).second) {
      throw InputError(fmt::format("{} must give {} one finite number", what, member.name));
    }
  }
  return numbers;
}

class ScriptDesign final : public Design, public FromScript {
 public:
  ScriptDesign(std::string called, const FromScript& origin, Numbers values)
      : FromScript(origin), name_(std::move(called)), constants_(std::move(values)) {
    const Returned frame = draw(kTrialPeople, trial_stream(0));
    const Returned given = given_truth();
    blaming(script->file_name(), [&] {
      layout_ = layout_of_frame(frame, listed("discrete"), listed("extra").value_or(Names()));
      fingerprint_ = sample_fingerprint(sample_of_frame(frame, layout_, kTrialPeople));
      truth_ = numbers_by_name(given, "truth");
      require_whole_truth(layout_, truth_);
    });
  }

  std::string name() const override { return name_; }
  std::string description() const override { return "the script " + script->file_name(); }
  const Layout& layout() const override { return layout_; }
  Numbers truth() const override { return truth_; }
  Numbers constants() const override { return constants_; }

  /// The trial sample stands for what the text cannot show, such as a data file that it reads.
  std::string definition() const override {
    return fmt::format("script {}, constants {}, truth {}, fingerprint {:016x}", script->hash(),
                       constants_, truth_, fingerprint_);
  }

  std::shared_ptr<const Design> with(const Numbers& changes) const override {
    return std::make_shared<ScriptDesign>(name_, *this, override_constants(constants_, changes));
  }

  Sample generate(int people, const Stream& stream) const override {
    check_sample_size(layout_, people);
    const Returned frame = draw(people, stream);
    return blaming(script->file_name(), [&] { return sample_of_frame(frame, layout_, people); });
  }

  /// Either fault would give a table that looks sound.
  void require_proper_randomness() const {
    const auto repeats_trial = [&](int trial) {
      return sample_fingerprint(generate(kTrialPeople, trial_stream(trial))) == fingerprint_;
    };
    if (repeats_trial(1)) {
      throw InputError(script->file_name(),
                       "every replication gets the same sample; generate must not set a seed");
    }
    if (!repeats_trial(0)) {
      throw InputError(script->file_name(),
                       "one seed gave two different samples; generate must keep no state, and draw "
                       "only from the generators of R, NumPy or Python");
    }
  }

 private:
  using Names = std::vector<std::string>;

  std::optional<Names> listed(const std::string& what) const {
    const Returned* list = script->defined(what);
    return list != nullptr ? std::optional(lines_of(list->text)) : std::nullopt;
  }

  Stream trial_stream(int trial) const {
    return {0, name_, kTrialPeople, static_cast<std::uint64_t>(trial)};
  }

  Returned call(Request request, const Stream& stream) const {
    request.add_seed(stream.fork("design"));
    for (const auto& [constant, value] : constants_)
      request.add_value("options\t" + constant, value);
    Outcome outcome = script->call(request, time_limit);
    if (!outcome.failure.empty()) throw InputError(outcome.failure);
    return std::move(outcome.value);
  }

  Returned draw(std::int32_t people, const Stream& stream) const {
    Request request("generate");
    request.add_integers("n", {&people, 1});
    return call(std::move(request), stream);
  }

  Returned given_truth() const {
    const Returned* given = script->defined("truth");
    if (given != nullptr && given->has_members()) return *given;
    script->require_function("truth(constants)");
    return call(Request("truth"), trial_stream(0));
  }

  std::string name_;
  Numbers constants_;
  Layout layout_;
  Numbers truth_;
  std::uint64_t fingerprint_ = 0;
};

}  // namespace

std::shared_ptr<const Design> make_design(const std::string& name, const FromScript& origin) {
  origin.script->require_function("generate(n, constants)");
  Design::Numbers constants;
  if (const Returned* given = origin.script->defined("constants")) {
    constants = numbers_by_name(*given, origin.script->file_name() + ": constants");
  }
  auto design = std::make_shared<ScriptDesign>(name, origin, std::move(constants));
  design->require_proper_randomness();
  return design;
}

}  // namespace bundlesim::scripts
