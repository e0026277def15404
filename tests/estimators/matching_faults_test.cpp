#include <algorithm>
#include <cmath>
#include <functional>

#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

Fit point_fit(const Sample& sample, Settings settings = {}, bool explain = false) {
  settings.emplace("bootstrap", 0.0);
  return fit_one(sample.layout.panel() ? "ms" : "mrc", sample, settings, explain);
}

/// A panel whose first common regressor is an age that grows by `gap` from each period to the next.
Sample ageing_panel(int periods, const std::function<double(Stream&)>& gap) {
  Sample sample = random_sample({.people = 600, .periods = periods, .common = 2}, 31);
  sample.layout.common[0].variable = "age";
  Stream stream = fit_stream();
  for (int row = 0; row < sample.rows(); ++row) {
    sample.common(row, 0) = row % periods == 0 ? 20.1 + static_cast<double>(stream.below(50))
                                               : sample.common(row - 1, 0) + gap(stream);
  }
  return sample;
}

/// Good 1's choice, with its second covariate made continuous and to move with the common regressor
/// by `link`. The regressors are skewed.
Sample linked_sample(int periods, double link, int seed) {
  Sample sample = random_sample(
      {.people = 500 * periods * periods, .periods = periods, .bundle_width = 0}, seed);
  Stream stream(seed, "linked", 0, 0);
  const auto skewed = [&] { return -std::log(stream.uniform()) - 1; };
  for (int row = 0; row < sample.rows(); ++row) {
    const double common = sample.common(row, 0) = skewed();
    sample.choice[row] = 0;
    for (int j = 0; j < 2; ++j) {
      sample.layout.indices[j].covariates[1].discrete = false;
      sample.x[j](row, 1) = skewed() + link * common;
      if (sample.x[j].row(row).sum() + 2 * common > skewed()) sample.choice[row] |= 1U << j;
    }
  }
  return sample;
}

}  // namespace

TEST_CASE("A matched variable that changes for everyone fails the fit by its name") {
  using Gap = std::function<double(Stream&)>;
  const int periods = GENERATE(2, 6);
  const std::vector<Gap> gaps{[](Stream&) { return 2.0; }, [](Stream&) { return -0.1; },
                              [](Stream& s) { return 1.0 + static_cast<double>(s.below(3)); },
                              [](Stream& s) { return 1.5 + s.uniform(); },
                              [](Stream& s) { return s.uniform() < 0.005 ? 0.0 : 1.0; }};
  for (const Gap& gap : gaps) {
    Sample sample = ageing_panel(periods, gap);
    for (const bool discrete : {false, true}) {
      sample.layout.common[0].discrete = discrete;
      CHECK_THAT(
          point_fit(sample, {{"c3", 4.0}}).failure,
          ContainsSubstring("s_1 (age) changes between periods") && ContainsSubstring("use lad"));
    }
    CHECK(point_fit(sample, {{"beta_match_common", false}, {"gamma_match_common", false}}).ok());
  }
}

TEST_CASE("A variable that never changes, or only for some, still matches") {
  Sample sample = ageing_panel(2, [](Stream&) { return 0.0; });
  const Settings rules{{"beta_rate", 0.15}, {"gamma_rate", 0.15}, {"c3", 3.0}};
  const Fit fixed = point_fit(sample, rules);
  REQUIRE(fixed.ok());
  sample.common.col(0).setZero();
  CHECK(fixed.estimates[0].value == point_fit(sample, rules).estimates[0].value);
  CHECK(point_fit(ageing_panel(2, [](Stream& s) { return 1.0 * (s.below(4) > 0); })).ok());
  CHECK(point_fit(ageing_panel(6, [](Stream& s) { return -std::log(s.uniform()); })).ok());
}

TEST_CASE("Variables that agree alone but never together are named together") {
  Sample sample = random_sample({.people = 300, .periods = 3, .common = 3}, 32);
  for (int row = 0; row < sample.rows(); ++row) {
    sample.common(row, 2) = 5 * (row % 3) - sample.common(row, 0) * 10;
  }
  CHECK_THAT(point_fit(sample).failure, ContainsSubstring("together s_1 and s_3 make a trend"));
  for (int row = 0; row < sample.rows(); ++row) {
    for (const int k : {0, 2}) sample.common(row, k) = row % 3 == k ? 1 : 0;
  }
  sample.layout.common[0].discrete = sample.layout.common[2].discrete = true;
  CHECK_THAT(point_fit(sample).failure, ContainsSubstring("together s_1 and s_3"));
}

TEST_CASE("An exact match on values that never repeat fails by name") {
  Sample sample = random_sample({.people = 200, .periods = GENERATE(1, 2)}, 33);
  sample.layout.common[0].discrete = true;
  CHECK_THAT(point_fit(sample).failure,
             ContainsSubstring("agree in s_1") && ContainsSubstring("declare it continuous"));
}

TEST_CASE("A covariate that matching holds fixed fails the fit by its name") {
  const Sample clean =
      random_sample({.people = 300, .periods = GENERATE(1, 2), .good_width = 3}, 34);
  Sample sample = clean;
  sample.x[1].col(2) = sample.x[0].col(2);
  CHECK_THAT(point_fit(sample).failure,
             ContainsSubstring("x1_3 is determined by x2_3") && ContainsSubstring("--common"));
  sample.layout.indices[0].covariates[2].name = sample.layout.indices[1].covariates[2].name = "inc";
  CHECK_THAT(point_fit(sample).failure, ContainsSubstring("inc serves more than one good"));
  sample.x[1].col(2) = sample.x[0].col(2).array().exp();
  CHECK_THAT(point_fit(sample).failure, ContainsSubstring("holds it fixed"));

  sample = clean;
  sample.x[1].col(1) = sample.x[0].col(1);
  CHECK_THAT(point_fit(sample).failure, ContainsSubstring("x1_2 is determined by x2_2"));

  sample = clean;
  sample.x[2].col(0) = sample.x[0].col(0) + sample.x[1].col(0);
  CHECK_THAT(point_fit(sample).failure, ContainsSubstring("x1_1 is determined by x2_1 and w_1"));

  sample = clean;
  sample.x[2].col(1) = sample.common.col(0);
  CHECK_THAT(point_fit(sample).failure, ContainsSubstring("w_2 is determined by s_1"));
}

TEST_CASE("A covariate that is free in one good, or shares only an outlier, is no fault") {
  const Sample clean = random_sample({.people = 300}, 35);
  Sample sample = clean;
  sample.common.col(0) = sample.x[0].col(0);
  CHECK(point_fit(sample).ok());
  sample = clean;
  sample.x[0](5, 0) = sample.x[1](5, 0) = 99999;
  CHECK(point_fit(sample, {{"scale", "robust"}}).ok());
}

TEST_CASE("A covariate that moves with a matched variable draws a warning, and no other does") {
  const int periods = GENERATE(1, 2);
  const auto warnings = [&](double link) {
    int count = 0;
    for (int seed = 0; seed < 10; ++seed) {
      const Fit fit =
          point_fit(linked_sample(periods, link, seed), {{periods == 1 ? "c1" : "c3", 3.0}}, true);
      count += static_cast<int>(std::ranges::count_if(fit.warnings, [](const std::string& text) {
        return text.starts_with("beta may be biased") &&
               text.find("moves with s_1") != std::string::npos;
      }));
    }
    return count;
  };
  CHECK(warnings(1) == 10);
  CHECK(warnings(0) == 0);
}

}  // namespace bundlesim::testing
