#include <algorithm>
#include <numeric>

#include "estimators/inference/interval.hpp"
#include "estimators/inference/resamples.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {

TEST_CASE("The three intervals come from the same deviations") {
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
