#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/columns.hpp"
#include "model/constants.hpp"
#include "model/outside_code.hpp"
#include "model/quantity_names.hpp"
#include "plugins/libraries/adapters.hpp"
#include "plugins/libraries/bridge.hpp"

namespace bundlesim {
namespace {

class PluginDesign final : public Design, public FromPlugin {
 public:
  PluginDesign(const bundlesim_design& declared, const bundlesim_design_2& added, std::string path,
               Numbers constants)
      : declared_(declared),
        added_(added),
        path_(std::move(path)),
        layout_(checked_layout(declared.layout, added)),
        model_(layout_),
        constants_(std::move(constants)) {
    for (int i = 0; i < declared.constant_count; ++i) {
      values_.push_back(constants_.at(declared.constants[i].name));
    }
  }

  const void* declaration() const override { return &declared_; }
  std::string name() const override { return declared_.name; }
  std::string description() const override { return plugin_text(declared_.description); }
  const Layout& layout() const override { return layout_; }
  Numbers constants() const override { return constants_; }

  /// Code cannot be compared, so a trial sample stands for it.
  std::string definition() const override {
    constexpr int kRowsTried = 2000;
    const int people = std::max(kRowsTried / layout_.periods, 2);
    const Sample trial = generate(people, Stream(0, name(), people, 0));
    return fmt::format("plugin design {}, constants {}, truth {}, fingerprint {:016x}", name(),
                       constants_, truth(), sample_fingerprint(trial));
  }

  Numbers truth() const override {
    Numbers result = added_.truth != nullptr ? named_truth() : parameters_truth();
    blaming(place(), [&] {
      for (const auto& [quantity, value] : result) {
        const std::string plain = plain_name(quantity);
        if (!std::isfinite(value)) throw InputError("there is no finite true value of " + plain);
      }
      require_whole_truth(layout_, result);
    });
    return result;
  }

  std::shared_ptr<const Design> with(const Numbers& changes) const override {
    auto design = std::make_shared<PluginDesign>(declared_, added_, path_,
                                                 override_constants(constants_, changes));
    design->definition();  // Tries both functions with the new constants.
    return design;
  }

  Sample generate(int people, const Stream& stream) const override {
    check_sample_size(layout_, people);
    Sample sample = blank_sample(layout_, people);
    for_each_covariate(sample, [](auto&, auto column) { std::ranges::fill(column, kMissing); });
    std::ranges::fill(sample.choice, ~GoodSet{0});
    Stream engine = stream.fork("design");
    const bundlesim_random random = random_view(engine);
    const SampleView view(sample, model_);
    expect_success(
        added_.generate != nullptr
            ? added_.generate(declared_.self, values_.data(), &random, view.get(), view.extra())
            : declared_.generate(declared_.self, values_.data(), &random, view.get()));
    for_each_covariate(sample, [&](const Covariate& covariate, std::span<double> column) {
      for (int row = 0; row < sample.rows(); ++row) {
        if (std::isfinite(column[row])) continue;
        fail(fmt::format("{} in row {} is not set, or not finite", covariate.name, row));
      }
    });
    for (int row = 0; row < sample.rows(); ++row) {
      if (sample.choice[row] < static_cast<GoodSet>(layout_.choices())) continue;
      fail(fmt::format("the choice in row {} is not set, or not from 0 to {}", row,
                       layout_.choices() - 1));
    }
    return sample;
  }

 private:
  Numbers parameters_truth() const {
    std::vector<double> values(model_.parameters().size(), kMissing);
    expect_success(declared_.truth(declared_.self, values_.data(), model_.get(), values.data()));
    Numbers result;
    for (std::size_t i = 0; i < values.size(); ++i) result[model_.parameters()[i].name] = values[i];
    return result;
  }

  Numbers named_truth() const {
    Numbers result;
    const auto put = [](void* sink, const char* quantity, double value) {
      (*static_cast<Numbers*>(sink))[plugin_text(quantity)] = value;
    };
    expect_success(added_.truth(declared_.self, values_.data(), &result, put));
    return result;
  }

  std::string place() const { return fmt::format("{}: design '{}'", path_, name()); }
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(place(), cause); }
  void expect_success(const char* message) const {
    if (message != nullptr) fail(plugin_text(message));
  }

  const bundlesim_design& declared_;
  bundlesim_design_2 added_;
  std::string path_;
  Layout layout_;
  ModelView model_;
  Numbers constants_;
  std::vector<double> values_;
};

}  // namespace

std::shared_ptr<const Design> adapt_design(const bundlesim_design& design,
                                           const bundlesim_design_2& added,
                                           const std::string& path) {
  if ((!design.truth && !added.truth) || (!design.generate && !added.generate)) {
    throw InputError("truth and generate must not be NULL");
  }
  Design::Numbers constants;
  for (const auto& [name, value] :
       checked_array(design.constants, design.constant_count, "constants")) {
    if (!constants.emplace(checked_name(name), value).second || !std::isfinite(value)) {
      throw InputError(fmt::format("the constant '{}' is declared twice, or not finite", name));
    }
  }
  return std::make_shared<PluginDesign>(design, added, path, std::move(constants));
}

}  // namespace bundlesim
