#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "model/outside_code.hpp"
#include "model/quantity_names.hpp"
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

std::vector<Quantity> own_quantities(const bundlesim_estimator_2& added) {
  std::vector<Quantity> result;
  for (const auto& given : checked_array(added.quantities, added.quantity_count, "quantities")) {
    const std::string name = checked_name(given.name);
    if (std::ranges::count(result, name, &Quantity::name) > 0) {
      throw InputError(fmt::format("the quantity '{}' is declared twice", name));
    }
    if (is_coefficient_name(name) && !name.starts_with("alpha")) {
      throw InputError(
          fmt::format("'{}' is a parameter, and needs no place among the quantities", name));
    }
    result.push_back(named_quantity(name, given.test != 0));
    result.back().description = plugin_text(given.description);
  }
  return result;
}

class PluginEstimator final : public Estimator, public FromPlugin {
 public:
  PluginEstimator(const bundlesim_estimator& declared, const bundlesim_estimator_2& added,
                  std::string path)
      : declared_(declared),
        added_(added),
        path_(std::move(path)),
        definition_(fmt::format("library {:016x}", hash_text(read_bytes(path_, kMaxLibraryBytes)))),
        specs_(option_specs(declared)),
        own_(own_quantities(added)) {}

  const void* declaration() const override { return &declared_; }
  std::string name() const override { return declared_.name; }
  std::string description() const override { return plugin_text(declared_.description); }
  std::string definition() const override { return definition_; }
  std::vector<OptionSpec> options() const override { return specs_; }

  std::string refusal(const Layout& layout, const Options& point) const override {
    if (layout.separate_slopes && added_.fit == nullptr) {
      return "version 1 of the plugin interface promises that the goods share their slopes";
    }
    for (const Quantity& quantity : own_) {
      std::string fault = quantity_name_fault(layout, quantity.name);
      if (!fault.empty()) return fault;
    }
    return select(ModelView(layout), point).refusal;
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& point) const override {
    return select(ModelView(layout), point).quantities;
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
    std::vector<Quantity> quantities{};
    /// Of each, in the array that `fit` fills.
    std::vector<std::size_t> positions{};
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
    if (message != nullptr) return {reason(message)};
    Selection selection;
    const std::size_t parameters = estimated.size();
    for (std::size_t i = 0; i < parameters + own_.size(); ++i) {
      if (i < parameters && estimated[i] == 0) continue;
      selection.quantities.push_back(i < parameters ? Quantity{model.parameters()[i].name}
                                                    : own_[i - parameters]);
      selection.positions.push_back(i);
    }
    if (selection.positions.empty()) selection.refusal = "it estimates none of the parameters";
    return selection;
  }

  /// The `fit` of either version.
  const char* call(const double* options, const bundlesim_random& random, const SampleView& view,
                   std::vector<bundlesim_estimate_2>& out, double& criterion) const {
    if (added_.fit != nullptr) {
      return added_.fit(declared_.self, options, &random, view.get(), view.extra(), out.data(),
                        &criterion);
    }
    std::vector<bundlesim_estimate> plain(out.size(), {kMissing, kMissing, kMissing, kMissing});
    const char* message =
        declared_.fit(declared_.self, options, &random, view.get(), plain.data(), &criterion);
    std::ranges::transform(plain, out.begin(), [](const bundlesim_estimate& e) {
      return bundlesim_estimate_2{e.value, e.lower, e.upper, e.standard_error, kMissing};
    });
    return message;
  }

  Fit fit_point(const FitRequest& request, const ModelView& model, const Options& point) const {
    // A copy, since a plugin that sorts in place must not change what other fits see.
    Sample sample = request.sample;
    Stream engine = request.stream.fork("plugin").fork(name());
    const bundlesim_random random = random_view(engine);
    std::vector<bundlesim_estimate_2> out(model.parameters().size() + own_.size(),
                                          {kMissing, kMissing, kMissing, kMissing, kMissing});
    Fit result;
    const char* message =
        call(values(point).data(), random, SampleView(sample, model), out, result.criterion);
    if (message != nullptr) return failed_fit(reason(message));
    const Selection selection = select(model, point);
    for (std::size_t q = 0; q < selection.positions.size(); ++q) {
      const bundlesim_estimate_2& e = out[selection.positions[q]];
      const Quantity& quantity = selection.quantities[q];
      result.estimates.push_back({e.value, e.lower, e.upper, e.standard_error, false, e.p_value});
      if (const char* fault = estimate_fault(result.estimates.back(), quantity.kind)) {
        return failed_fit(fmt::format("the plugin returned {} for {}", fault, quantity.name));
      }
    }
    return result;
  }

  const bundlesim_estimator& declared_;
  bundlesim_estimator_2 added_;
  std::string path_;
  std::string definition_;
  std::vector<OptionSpec> specs_;
  std::vector<Quantity> own_;
};

}  // namespace

std::shared_ptr<const Estimator> adapt_estimator(const bundlesim_estimator& estimator,
                                                 const bundlesim_estimator_2& added,
                                                 const std::string& path) {
  if (estimator.select == nullptr || (estimator.fit == nullptr && added.fit == nullptr)) {
    throw InputError("select and fit must not be NULL");
  }
  return std::make_shared<PluginEstimator>(estimator, added, path);
}

}  // namespace bundlesim
