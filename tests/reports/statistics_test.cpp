#include "reports/summary/statistics.hpp"

#include <rapidcheck.h>

#include <algorithm>
#include <cmath>

#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

using namespace reports;

Measure measure_of(const CellResults& results, const std::string& name) {
  const Statistic& statistic = statistic_named(name);
  return reduce(statistic.reduction, terms_of(results, 0, statistic));
}

TEST_CASE("statistics of estimates agree with values worked out by hand") {
  const CellResults results = cell_with_errors({-2, -1, 0.5, 1.5, 6});
  // The squares 4, 1, 0.25, 2.25 and 36 have mean 8.7 and variance 234.91875.
  CHECK(measure_of(results, "MBIAS").value == Approx(1));
  CHECK(measure_of(results, "MBIAS").mcse == Approx(std::sqrt(38.5 / 4 / 5)));
  CHECK(measure_of(results, "RMSE").value == Approx(std::sqrt(8.7)));
  CHECK(measure_of(results, "RMSE").mcse == Approx(std::sqrt(234.91875 / 5 / (4 * 8.7))));
  CHECK(measure_of(results, "MED").value == Approx(0.5));
  CHECK(measure_of(results, "MAD").value == Approx(1.5));
  CHECK(measure_of(results, "MEAN").value == Approx(2));
  CHECK(measure_of(results, "sd").value == Approx(std::sqrt(38.5 / 4)));
  CHECK(measure_of(cell_with_errors({4, 1, 2, 9}), "MED").value == Approx(3));
}

TEST_CASE("statistics of intervals and tests agree with values worked out by hand") {
  const std::vector<Estimate> estimates = {{1, 0.5, 1.5, 0.1, true},
                                           {1, -1, 1, 0.2},
                                           {2, 1.5, 3, 0.3},
                                           {0, 0, 0.5, 0.6},
                                           {1, 1, 2, 0.3}};
  const CellResults results = cell_of("mine", "guess", 100, {"beta"}, 5,
                                      [&](std::size_t row, std::size_t) { return estimates[row]; });
  CHECK(measure_of(results, "COVERAGE").value == Approx(0.6));
  CHECK(measure_of(results, "COVERAGE").mcse == Approx(std::sqrt(0.6 * 0.4 / 5)));
  CHECK(measure_of(results, "SIZE").value == Approx(0.4));
  CHECK(measure_of(results, "LENGTH").value == Approx(1.2));
  CHECK(measure_of(results, "POWER").value == Approx(0.6));
  CHECK(measure_of(results, "DETECTED").value == Approx(0.6));
  CHECK(measure_of(results, "SE").value == Approx(0.3));
  CHECK(measure_of(results, "EDGE").value == Approx(0.2));
}

TEST_CASE("a statistic rests on the fits that succeeded, and counts them") {
  CellResults results = cell_with_errors({1, 100, 3});
  fail_fit(results, 1, "no pairs");
  CHECK(measure_of(results, "MBIAS").value == 2);
  CHECK(measure_of(results, "MBIAS").count == 2);
  CHECK(measure_of(results, "COVERAGE").count == 0);
  CHECK(std::isnan(measure_of(results, "COVERAGE").value));
  fail_fit(results, 2, "no pairs");
  CHECK(measure_of(results, "MED").value == 1);
  CHECK(std::isnan(measure_of(results, "MED").mcse));
}

TEST_CASE("the MCSE of a median is its spread over all resamples") {
  const std::vector<double> values = {-3, -1, 0, 2, 7};
  constexpr int kResamples = 5 * 5 * 5 * 5 * 5;
  double sum = 0;
  double squares = 0;
  for (int code = 0; code < kResamples; ++code) {
    std::vector<double> resample;
    for (int rest = code; resample.size() < 5; rest /= 5) resample.push_back(values[rest % 5]);
    std::ranges::sort(resample);
    sum += resample[2] / kResamples;
    squares += resample[2] * resample[2] / kResamples;
  }
  CHECK(reduce(Reduction::kMedian, values).mcse ==
        Approx(std::sqrt(squares - sum * sum)).epsilon(0.005));
}

TEST_CASE("a paired difference uses only the replications that both have") {
  const std::vector<std::uint32_t> first = {1, 2, 4, 5, 6};
  const std::vector<std::uint32_t> second = {2, 3, 4, 5, 6, 7};
  const Measure difference = paired_difference(Reduction::kMean, {first, {9, 3, 5, kMissing, 10}},
                                               {second, {2, 9, 3, 9, 4, 9}});
  // The differences are 1, 2 and 6.
  CHECK(difference.count == 3);
  CHECK(difference.value == Approx(3));
  CHECK(difference.mcse == Approx(std::sqrt(7.0 / 3)));
}

TEST_CASE("statistics ignore the order of the replications and follow a change of units") {
  CHECK(rc::check([] {
    const auto draws = *rc::gen::container<std::vector<int>>(rc::gen::inRange(-50, 50));
    RC_PRE(draws.size() >= 2);
    std::vector<double> errors(draws.begin(), draws.end());
    const CellResults results = cell_with_errors(errors);
    std::ranges::reverse(errors);
    for (double& error : errors) error *= 4;
    const CellResults changed = cell_with_errors(errors);
    for (const char* name : {"MBIAS", "RMSE", "MED", "MAD", "SD"}) {
      const Measure before = measure_of(results, name);
      const Measure after = measure_of(changed, name);
      RC_ASSERT(std::abs(after.value - 4 * before.value) < 1e-9);
      RC_ASSERT(std::abs(after.mcse - 4 * before.mcse) < 1e-9);
    }
  }));
}

}  // namespace
}  // namespace bundlesim::testing
