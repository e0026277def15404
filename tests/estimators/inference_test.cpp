#include <algorithm>
#include <cmath>
#include <numeric>

#include "estimators/inference/interval.hpp"
#include "estimators/inference/resamples.hpp"
#include "numerics/quantiles.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {

TEST_CASE("All intervals come from the same deviations") {
  std::vector<double> draws(41);
  std::iota(draws.begin(), draws.end(), 0.0);  // Deviations from −10 to 30, halved.
  const auto interval = [&](const std::string& type) {
    Estimate estimate{10};
    set_interval(estimate, draws, 0.5, options_for("ms", {{"interval", type}}));
    return std::vector{estimate.lower, estimate.upper};
  };
  CHECK_THAT(interval("basic"), Catch::Matchers::Approx(std::vector{10 - 14.5, 10 + 4.5}));
  CHECK_THAT(interval("percentile"), Catch::Matchers::Approx(std::vector{10 - 4.5, 10 + 14.5}));
  CHECK_THAT(interval("symmetric"), Catch::Matchers::Approx(std::vector{10 - 14.0, 10 + 14.0}));
  const double half = 1.959964 * std::sqrt(41 * 42 / 12.0) / 2;
  CHECK_THAT(interval("normal"), Catch::Matchers::Approx(std::vector{10 - half, 10 + half}));
  const double robust = 1.959964 * 10 / 1.348980;
  CHECK_THAT(interval("robust"), Catch::Matchers::Approx(std::vector{10 - robust, 10 + robust}));
}

TEST_CASE("Quantiles are R's of types 6 and 7") {
  const std::vector<double> values{8, 1, 16, 4, 2};
  const QuantileRank type6 = quantile_rank(options_for("ms", {{"quantiles", "type6"}}));
  CHECK(quantile_of(values, 0.8, quantile_rank(options_for("ms", {}))) == Approx(9.6));
  CHECK(quantile_of(values, 0.8, type6) == Approx(14.4));
  CHECK(quantile_of(values, 0.1, type6) == 1);
  CHECK(quantile_of(values, 0.9, type6) == 16);
}

TEST_CASE("A resample's counts are multinomial") {
  const int people = 501;
  const int draws = 200;
  const Resamples resamples(fit_stream(), people, draws);
  double absent = 0;
  double chi_square = 0;
  std::vector<int> sizes(draws);
  for (int person = 0; person < people; ++person) {
    double total = 0;
    for (int draw = 0; draw < draws; ++draw) {
      const int count = resamples.counts(person)[draw];
      absent += count == 0 ? 1 : 0;
      total += count;
      sizes[draw] += count;
    }
    chi_square += (total - draws) * (total - draws) / draws;
  }
  CHECK(sizes == std::vector(draws, people));
  CHECK(absent / (people * draws) == Approx(0.3675).margin(0.004));
  CHECK(chi_square == Approx(500).margin(4 * 31.6));
}

TEST_CASE("Clusters are drawn whole, and no half divides one") {
  Sample sample = random_sample({.people = 30}, 1);
  CHECK(draw_people(fit_stream(), sample, 3) == draw_people(fit_stream(), 30, 3));
  for (int person = 0; person < 30; ++person) sample.clusters.push_back(person % 7);
  const Resamples resamples(fit_stream(), sample, 20);
  for (int draw = 0; draw < 20; ++draw) {
    const std::vector<int> clusters = draw_people(fit_stream(), 7, draw);
    const std::vector<int> people = draw_people(fit_stream(), sample, draw);
    for (int person = 0; person < 30; ++person) {
      CHECK(std::ranges::count(people, person) == std::ranges::count(clusters, person % 7));
      CHECK(resamples.counts(person)[draw] == std::ranges::count(clusters, person % 7));
    }
  }
  const auto halves = random_halves(fit_stream(), sample);
  CHECK(halves[0].size() + halves[1].size() == 30);
  for (const int a : halves[0]) {
    CHECK(std::ranges::none_of(halves[1], [&](int b) { return a % 7 == b % 7; }));
  }
  sample.clusters.assign(30, 0);
  CHECK_THAT(fit_one("mrc", sample).failure, ContainsSubstring("one cluster"));
}

TEST_CASE("The covariance of the draws agrees with the standard errors") {
  Draws draws{{1, 2, 5}, {2, 1, 5}, {3, 5, 5}, {4, 4, 5}, {5, 8, 5}};
  const auto covariance = [&](const std::string& type) {
    const Options options = options_for("ms", {{"interval", type}});
    Fit fit;
    fit.estimates = {{3}, {4}, {5}, {.value = 1, .standard_error = 3}};
    set_intervals(fit, draws, 0.5, options);
    const std::vector<double> result = covariance_of_draws(fit.estimates, draws, options);
    for (std::size_t k = 0; k < 4; ++k) {
      CHECK(std::sqrt(result[5 * k]) == Approx(fit.estimates[k].standard_error));
    }
    return result;
  };
  const std::vector<double> plain = covariance("basic");
  CHECK(plain[1] == Approx(3.75 / 4));
  CHECK(plain[4] == plain[1]);
  CHECK(plain[2] == 0);
  CHECK(std::isnan(plain[3]));
  const double robust = covariance("robust")[1];
  CHECK(robust > 0);
  draws.back()[1] = 1e6;
  CHECK(covariance("robust")[1] == Approx(robust));
}

TEST_CASE("The robust scale is the least of three, and survives a heap at the median") {
  // R: sd 29.7, IQR/1.349 = 4.5/1.349, and mad 2.5 · 1.4826.
  CHECK(robust_scale(std::vector<double>{1, 2, 3, 4, 5, 6, 7, 8, 9, 99}) ==
        Approx(4.5 / 1.349).epsilon(1e-4));
  CHECK(robust_scale(std::vector<double>{0, 1, 2, 3, 40, 50, 60}) ==
        Approx(3 * 1.4826).epsilon(1e-4));
  CHECK(robust_scale(std::vector<double>{-1, -1, 1, 1}) == Approx(std::sqrt(4 / 3.0)));
  CHECK(robust_scale(std::vector<double>(9, 0.1)) == 0);
  std::vector<double> heap(20, 0.3);
  for (std::size_t i = 0; i < 8; ++i) heap[i] = 0.1 + 0.2;
  heap.insert(heap.end(), {1.3, -0.7, 2.3, -2.7, 9999});
  CHECK(robust_scale(heap) == Approx(std::sqrt(0.2) * 2 * 1.4826).epsilon(1e-4));
}

TEST_CASE("One outlier hardly moves a bandwidth that follows the robust scale") {
  const std::string name = GENERATE("mrc", "ms", "lad");
  const Sample clean = random_sample({.people = 200, .periods = name == "ms" ? 2 : 1}, 2);
  Sample spoilt = clean;
  spoilt.common(7, 0) = 9999;
  const auto growth = [&](const std::string& scale) {
    const auto bandwidth = [&](const Sample& sample) {
      const Fit fit = fit_one(name, sample, {{"scale", scale}, {"bootstrap", 0.0}}, true);
      const auto found = std::ranges::find(fit.diagnostics, "s_1", &Diagnostic::covariate);
      REQUIRE(found != fit.diagnostics.end());
      return found->value;
    };
    return bandwidth(spoilt) / bandwidth(clean);
  };
  CHECK(growth("sd") > 100);
  // The sd may be the least of the three scales without the outlier, and never is with it.
  CHECK(growth("robust") == Approx(1).margin(0.2));
}

}  // namespace bundlesim::testing
