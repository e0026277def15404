#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "model/outside_code.hpp"
#include "model/sample.hpp"
#include "model/text.hpp"
#include "plugins/libraries/adapters.hpp"
#include "plugins/libraries/bridge.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kMaxLibraryBytes = std::size_t{1} << 30;

OptionSpec option_spec(const bundlesim_option& option) {
  const std::string name = checked_name(option.name);
  const std::string help = plugin_text(option.help);
  const double min = option.min;
  const double max = option.max;
  const double fallback = option.fallback;
  if (option.kind == BUNDLESIM_FLAG) return flag_option(name, fallback != 0, help);
  if (option.kind == BUNDLESIM_INTEGER) return integer_option(name, fallback, min, max, help);
  if (option.kind == BUNDLESIM_NUMBER) return number_option(name, fallback, min, max, help);
  if (option.kind != BUNDLESIM_WORD) {
    throw InputError("the option '" + name + "' has no known kind");
  }
  std::vector<std::string> words;
  for (const char* const* word = option.words; word != nullptr && *word != nullptr; ++word) {
    words.push_back(checked_name(*word));
  }
  if (!(fallback >= 0 && fallback < words.size())) {
    throw InputError("the default of the option '" + name + "' is not the position of a word");
  }
  OptionSpec spec = word_option(name, words, help);
  spec.fallback = words[static_cast<std::size_t>(fallback)];
  return spec;
}

std::vector<OptionSpec> option_specs(const bundlesim_estimator& declared) {
  std::vector<OptionSpec> specs;
  std::vector<std::string> taken = {"name", "label"};  // A study's own keys.
  for (const auto& option : checked_array(declared.options, declared.option_count, "options")) {
    const OptionSpec& spec = specs.emplace_back(option_spec(option));
    if (std::ranges::count(taken, spec.name) > 0) {
      throw InputError(fmt::format("the option name '{}' is already taken", spec.name));
    }
    if (!spec.allows(spec.fallback)) {
      throw InputError(fmt::format("the default of '{}' is not {}", spec.name, spec.rule()));
    }
    taken.push_back(spec.name);
  }
  return specs;
}

class PluginEstimator final : public Estimator, public FromPlugin {
 public:
  PluginEstimator(const bundlesim_estimator& declared, std::string path)
      : declared_(declared),
        path_(std::move(path)),
        definition_(fmt::format("library {:016x}", hash_text(read_bytes(path_, kMaxLibraryBytes)))),
        specs_(option_specs(declared)) {}

  const void* declaration() const override { return &declared_; }
  std::string name() const override { return declared_.name; }
  std::string description() const override { return plugin_text(declared_.description); }
  std::string definition() const override { return definition_; }
  std::vector<OptionSpec> options() const override { return specs_; }

  std::string refusal(const Layout& layout, const Options& point) const override {
    return select(ModelView(layout), point).refusal;
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& point) const override {
    const ModelView model(layout);
    std::vector<Quantity> result;
    for (const int i : select(model, point).parameters) {
      result.push_back({model.parameters()[i].name});
    }
    return result;
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override {
    const ModelView model(layout);
    double own = 0;
    for (const Options& point : grid) {
      if (declared_.memory == nullptr) break;
      own = std::max(own,
                     declared_.memory(declared_.self, values(point).data(), model.get(), people));
    }
    return bytes_with_copies(layout, people, 1, own);
  }

  std::vector<Fit> fit(const FitRequest& request) const override {
    const ModelView model(request.sample.layout);
    std::vector<Fit> fits;
    for (const Options& point : request.grid) fits.push_back(fit_point(request, model, point));
    return fits;
  }

 private:
  struct Selection {
    std::string refusal;
    std::vector<int> parameters;
  };

  std::vector<double> values(const Options& point) const {
    std::vector<double> result;
    for (const OptionSpec& spec : specs_) {
      if (spec.kind == OptionSpec::Kind::kWord) {
        result.push_back(std::ranges::find(spec.words, point.word(spec.name)) - spec.words.begin());
      } else {
        const bool flag = spec.kind == OptionSpec::Kind::kFlag;
        result.push_back(flag ? point.flag(spec.name) : point.number(spec.name));
      }
    }
    return result;
  }

  /// Never "", which would mean success.
  std::string reason(const char* message) const {
    return *message != 0 ? plugin_text(message) : path_ + " gave no reason";
  }

  Selection select(const ModelView& model, const Options& point) const {
    std::vector<std::uint8_t> estimated(model.parameters().size());
    const char* message =
        declared_.select(declared_.self, values(point).data(), model.get(), estimated.data());
    if (message != nullptr) return {reason(message), {}};
    Selection selection;
    for (std::size_t i = 0; i < estimated.size(); ++i) {
      if (estimated[i] != 0) selection.parameters.push_back(i);
    }
    if (selection.parameters.empty()) selection.refusal = "it estimates none of the parameters";
    return selection;
  }

  Fit fit_point(const FitRequest& request, const ModelView& model, const Options& point) const {
    // A copy, since a plugin that sorts in place must not change what other fits see.
    Sample sample = request.sample;
    Stream engine = request.stream.fork("plugin").fork(name());
    const bundlesim_random random = random_view(engine);
    std::vector<bundlesim_estimate> estimates(model.parameters().size(),
                                              {kMissing, kMissing, kMissing, kMissing});
    Fit result;
    const char* message =
        declared_.fit(declared_.self, values(point).data(), &random,
                      SampleView(sample, model).get(), estimates.data(), &result.criterion);
    if (message != nullptr) {
      // plugin.hpp hands on the text of an exception.
      const bool memory = message == std::string_view(std::bad_alloc().what());
      return failed_fit(reason(message), memory ? FailureKind::kMachine : FailureKind::kOther);
    }
    for (const int i : select(model, point).parameters) {
      const bundlesim_estimate& e = estimates[i];
      result.estimates.push_back({e.value, e.lower, e.upper, e.standard_error});
      if (const char* fault = estimate_fault(result.estimates.back())) {
        return failed_fit(
            fmt::format("the plugin returned {} for {}", fault, model.parameters()[i].name));
      }
    }
    return result;
  }

  const bundlesim_estimator& declared_;
  std::string path_;
  std::string definition_;
  std::vector<OptionSpec> specs_;
};

}  // namespace

std::shared_ptr<const Estimator> adapt_estimator(const bundlesim_estimator& estimator,
                                                 const std::string& path) {
  if (estimator.select == nullptr || estimator.fit == nullptr) {
    throw InputError("select and fit must not be NULL");
  }
  return std::make_shared<PluginEstimator>(estimator, path);
}

}  // namespace bundlesim
