#include <algorithm>
#include <cmath>
#include <numeric>

#include "estimators/inference/interval.hpp"
#include "estimators/inference/resamples.hpp"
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
  const std::vector<double> sorted{1, 2, 4, 8, 16};
  const Options type6 = options_for("ms", {{"quantiles", "type6"}});
  CHECK(sorted_quantile(sorted, 0.8, options_for("ms", {})) == Approx(9.6));
  CHECK(sorted_quantile(sorted, 0.8, type6) == Approx(14.4));
  CHECK(sorted_quantile(sorted, 0.1, type6) == 1);
  CHECK(sorted_quantile(sorted, 0.9, type6) == 16);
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

}  // namespace bundlesim::testing
