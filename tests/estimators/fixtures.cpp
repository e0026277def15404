#include "tests/estimators/fixtures.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <numbers>
#include <sstream>

#include "estimators/builtin.hpp"
#include "estimators/simd.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

Layout layout_of(const Shape& shape) {
  Layout layout{shape.goods, shape.periods, {}, {}};
  const auto add = [&](GoodSet owner, int width, bool good) {
    Index& index = layout.indices.emplace_back(Index{owner, {}});
    for (int k = 0; k < width; ++k) {
      index.covariates.push_back({column_name(shape.goods, owner, k), good && k == 1});
    }
  };
  for (int j = 0; j < shape.goods; ++j) add(1U << j, shape.good_width, true);
  for (const GoodSet bundle : bundles_of(shape.goods)) {
    if (shape.bundle_width > 0) add(bundle, shape.bundle_width, false);
  }
  for (int k = 0; k < shape.common; ++k) layout.common.push_back({"s_" + std::to_string(k + 1)});
  return layout;
}

std::string reference_text(const std::string& file) {
  std::ostringstream text;
  text << std::ifstream(TEST_DATA "/reference/" + file).rdbuf();
  return text.str();
}

std::vector<double> numbers_in(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c == ',' || c == '[' || c == ']'; }, ' ');
  std::istringstream in(text);
  return {std::istream_iterator<double>(in), {}};
}

}  // namespace

Sample reference_sample(const std::string& name) {
  const std::string text = reference_text(name + ".csv");
  const std::vector<double> cells = numbers_in(text.substr(text.find('\n')));
  const int periods = name == "cross_section" ? 1 : name.back() - '0';
  const int columns = periods == 1 ? 10 : 11;
  Sample sample = blank_sample(layout_of({.periods = periods}),
                               static_cast<int>(cells.size()) / columns / periods);
  for (int row = 0; row < sample.rows(); ++row) {
    const double* cell = &cells[(row + 1) * columns - 9];
    sample.choice[row] = static_cast<GoodSet>(cell[0] + 2 * cell[1]);
    for (int k = 0; k < 6; ++k) sample.x[k / 2](row, k % 2) = cell[2 + k];
    sample.common(row, 0) = cell[8];
  }
  return sample;
}

std::vector<double> reference_values(const std::string& name, const std::string& key) {
  const std::string text = reference_text(name + ".json");
  const std::size_t start = text.find(':', text.find('"' + key + '"')) + 1;
  std::vector<double> values = numbers_in(text.substr(start, text.find('\n', start) - start));
  REQUIRE(!values.empty());
  return values;
}

Sample random_sample(const Shape& shape, std::uint64_t seed) {
  Stream stream(seed, "tests", 0, 0);
  const auto normal = [&] {
    const double radius = std::sqrt(-2 * std::log(stream.uniform()));
    return radius * std::cos(2 * std::numbers::pi * stream.uniform());
  };
  const auto covariate = [&] { return shape.ties ? std::round(3 * normal()) / 2 : 1.5 * normal(); };
  Sample sample = blank_sample(layout_of(shape), shape.people);
  const Layout& layout = sample.layout;
  for (int row = 0; row < sample.rows(); ++row) {
    double common = 0;
    for (int k = 0; k < shape.common; ++k) common += sample.common(row, k) = covariate();
    std::vector<double> utility(layout.choices());
    for (int i = 0; i < layout.index_count(); ++i) {
      double index = 0;
      for (int k = 0; k < layout.width(i); ++k) {
        const bool discrete = layout.indices[i].covariates[k].discrete;
        index += sample.x[i](row, k) =
            discrete ? static_cast<double>(stream.below(2)) : covariate();
      }
      index = i < shape.goods ? index + common + (shape.gumbel ? 0 : normal())
                              : index * shape.interaction;
      for (int d = 0; d < layout.choices(); ++d)
        utility[d] += contains(d, layout.indices[i].goods) ? index : 0;
    }
    for (double& value : utility) value -= shape.gumbel ? std::log(-std::log(stream.uniform())) : 0;
    sample.choice[row] = std::ranges::max_element(utility) - utility.begin();
  }
  return sample;
}

const Registry<Estimator>& builtin_registry() {
  static const Registry<Estimator> registry = [] {
    Registry<Estimator> all("estimator");
    add_builtin_estimators(all);
    return all;
  }();
  return registry;
}

const Estimator& estimator_named(const std::string& name) {
  return *builtin_registry().at(name, "test");
}

Options options_for(const std::string& estimator, const Settings& settings) {
  Options options(estimator_named(estimator).options());
  for (const auto& [name, value] : settings) options.set(name, value);
  return options;
}

Stream fit_stream() { return {1, "fit", 0, 0}; }

Fit fit_one(const std::string& estimator, const Sample& sample, const Settings& settings,
            bool explain) {
  const Options options = options_for(estimator, settings);
  REQUIRE(estimator_named(estimator).refusal(sample.layout, options).empty());
  return estimator_named(estimator).fit({sample, {&options, 1}, fit_stream(), explain}).front();
}

void for_each_target(const std::function<void()>& body) {
  for (const std::string& target : simd_targets()) {
    INFO("SIMD target " << target);
    hold_simd_target(target);
    REQUIRE(simd_target() == target);
    body();
  }
  hold_simd_target(simd_targets().front());
}

}  // namespace bundlesim::testing
