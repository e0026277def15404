#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/columns.hpp"
#include "model/constants.hpp"
#include "model/outside_code.hpp"
#include "plugins/libraries/adapters.hpp"
#include "plugins/libraries/bridge.hpp"

namespace bundlesim {
namespace {

class PluginDesign final : public Design, public FromPlugin {
 public:
  PluginDesign(const bundlesim_design& declared, std::string path, Numbers constants)
      : declared_(declared),
        path_(std::move(path)),
        layout_(checked_layout(declared.layout)),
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
    const std::vector<Parameter>& parameters = model_.parameters();
    std::vector<double> values(parameters.size(), kMissing);
    expect_success(declared_.truth(declared_.self, values_.data(), model_.get(), values.data()));
    Numbers result;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!std::isfinite(values[i])) fail("there is no finite true value of " + parameters[i].name);
      result[parameters[i].name] = values[i];
    }
    return result;
  }

  std::shared_ptr<const Design> with(const Numbers& changes) const override {
    auto design =
        std::make_shared<PluginDesign>(declared_, path_, override_constants(constants_, changes));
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
    expect_success(declared_.generate(declared_.self, values_.data(), &random,
                                      SampleView(sample, model_).get()));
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
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}: design '{}'", path_, name()), cause);
  }
  void expect_success(const char* message) const {
    if (message != nullptr) fail(plugin_text(message));
  }

  const bundlesim_design& declared_;
  std::string path_;
  Layout layout_;
  ModelView model_;
  Numbers constants_;
  std::vector<double> values_;
};

}  // namespace

std::shared_ptr<const Design> adapt_design(const bundlesim_design& design,
                                           const std::string& path) {
  if (design.truth == nullptr || design.generate == nullptr) {
    throw InputError("truth and generate must not be NULL");
  }
  Design::Numbers constants;
  for (const auto& [name, value] :
       checked_array(design.constants, design.constant_count, "constants")) {
    if (!constants.emplace(checked_name(name), value).second || !std::isfinite(value)) {
      throw InputError(fmt::format("the constant '{}' is declared twice, or not finite", name));
    }
  }
  return std::make_shared<PluginDesign>(design, path, std::move(constants));
}

}  // namespace bundlesim
