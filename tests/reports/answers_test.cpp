// The sample size needed and the best bandwidth, where both are known.

#include <cmath>

#include "numerics/moments.hpp"
#include "reports/summary/bandwidths.hpp"
#include "reports/summary/sample_sizes.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing::answers {
namespace {

using namespace reports;

/// A normal estimator of 1 whose sd, which it reports, is a function of N.
Results study_over_n(double (*sd)(double), std::size_t replications, int study) {
  Stream stream = test_stream("sizes", study);
  Results results = results_of({});
  for (const std::int64_t n : {100, 200, 400, 800}) {
    const double own = sd(static_cast<double>(n));
    results.cells.push_back(cell_of("mine", "mean", n, {"beta"}, replications, [&](auto, auto) {
      return Estimate{.value = 1 + own * normal(stream), .standard_error = own};
    }));
  }
  return results;
}

NeededSize answer_to(const Results& results, const std::string& goal) {
  return needed_sizes(
             summarise({&results, 1},
                       {.statistics = {"REJECT"}, .nulls = {"beta=0.75"}, .goals = {goal}}))
      .at(0);
}

double root_n(double n) { return 2 / std::sqrt(n); }

TEST_CASE("the interval of a sample size holds the true one at its level") {
  // Power 0.8 takes 1.960 + 0.842 standard errors between the null and the truth.
  const auto [goal, truth] =
      GENERATE(std::pair("RMSE=0.11", std::pow(2 / 0.11, 2)), std::pair("RMSE=0.04", 2500.0),
               std::pair("REJECT=0.8", std::pow(2 * 2.8016 / 0.25, 2)));
  constexpr int kStudies = 150;
  TermMoments covered;
  TermMoments widths;
  for (int study = 0; study < kStudies; ++study) {
    const NeededSize needed = answer_to(study_over_n(root_n, 200, study), goal);
    covered.add(needed.lower <= truth && truth <= needed.upper ? 1 : 0);
    widths.add(std::log(needed.upper / needed.lower));
    REQUIRE(needed.remark == (truth > 800 ? "extrapolates beyond N = 800" : ""));
  }
  CHECK(covered.mean == Approx(0.95).margin(0.045));
  CHECK(widths.mean < (truth > 800 ? 1 : 0.4));
}

TEST_CASE("a sample size allows for a bend, and is not given where none would do") {
  const auto bent = [](double n) { return root_n(n) * (1 + 60 / n); };
  const NeededSize needed =
      answer_to(study_over_n(bent, 20, 0), "LENGTH=" + std::to_string(2 * 1.959964 * bent(550)));
  CHECK(needed.n == Approx(550).epsilon(0.015));
  CHECK((needed.lower <= 550 && 550 <= needed.upper));
  CHECK(answer_to(study_over_n(root_n, 20, 0), "LENGTH=0.3").n ==
        std::ceil(std::pow(4 * 1.959964 / 0.3, 2)));
  const NeededSize never =
      answer_to(study_over_n([](double n) { return n / 100; }, 200, 0), "RMSE=0.1");
  CHECK(std::isnan(never.n));
  CHECK(never.remark == "it does not clearly improve with N");
}

/// Bias h² and variance 1/(N h), so that the best h is (4N)^(−1/5). The estimator takes h = c
/// N^(−1/3).
Results kernel_study(std::size_t replications, int study,
                     const std::vector<double>& grid = {0.5, 0.8, 1.3, 2, 3.2, 5}) {
  Results results = results_of({});
  for (const std::int64_t n : {100, 1000}) {
    for (const double c : grid) {
      const double h = c / std::cbrt(n);
      Stream stream = test_stream("kernel", study).fork("n", n);
      Stream own = stream.fork("c", results.cells.size());
      const auto fits = [&](auto, auto) {
        return Estimate{1 + h * h +
                        (0.8 * normal(stream) + 0.6 * normal(own)) /
                            std::sqrt(static_cast<double>(n) * h)};
      };
      results.cells.push_back(
          cell_of("mine", "kernel", n, {"beta"}, replications, fits, {{"c", c}}));
      results.cells.back().cell.bandwidth_rates = {{"c", 1.0 / 3}};
    }
  }
  return results;
}

double best_c(double n) { return std::pow(4 * n, -0.2) * std::cbrt(n); }

TEST_CASE("the best constant, its range and its rate are those of a known kernel estimator") {
  const Results results = kernel_study(4000, 0);
  const Summary summary = summarise({&results, 1}, {.statistics = {"RMSE"}});
  const BandwidthSweep sweep = bandwidth_sweeps(summary).at(0);
  for (const BandwidthProfile& profile : sweep.profiles) {
    const double best = best_c(static_cast<double>(profile.n()));
    CHECK(profile.best == Approx(best).epsilon(0.03));
    // With r = h / best, the MSE over its least is (r⁴ + 4/r)/5, which is 1.21 at these r.
    CHECK(profile.near.low == Approx(0.688 * best).epsilon(0.04));
    CHECK(profile.near.high == Approx(1.321 * best).epsilon(0.04));
  }
  CHECK(sweep.own_exponent == Approx(-1.0 / 3));
  CHECK(sweep.exponent.value == Approx(-0.2).margin(0.03));
}

TEST_CASE("the Monte Carlo error of the best constant is its spread") {
  TermMoments logs;
  TermMoments variances;
  TermMoments covered;
  for (int study = 0; study < 40; ++study) {
    const Results results = kernel_study(100, study, {1, 1.3, 1.7, 2.2, 2.8});
    const Summary summary = summarise({&results, 1}, {.statistics = {"RMSE"}});
    for (const BandwidthProfile& profile : std::vector(bandwidth_sweeps(summary).at(0).profiles)) {
      const double best = best_c(static_cast<double>(profile.n()));
      logs.add(std::log(profile.best / best));
      variances.add(profile.log_error * profile.log_error);
      covered.add(profile.interval.low <= best && best <= profile.interval.high ? 1 : 0);
    }
  }
  CHECK(std::sqrt(variances.mean) / logs.sd() == Approx(1).margin(0.25));
  CHECK(covered.mean > 0.87);
}

TEST_CASE("a best constant at the end of the grid gives no rate") {
  const std::string text = squeezed(report(kernel_study(1000, 0, {0.2, 0.3, 0.5})));
  CHECK_THAT(text, ContainsSubstring("N = 100 ≥0.5") && ContainsSubstring("c for β – -0.333"));
}

TEST_CASE("a chosen bandwidth is set against the best fixed one, on the same samples") {
  Results results = kernel_study(400, 0, {0.3, 1.5, 6});
  results.cells.resize(3);
  const CellResults fixed = results.cells[1];
  const auto fits = [&](std::size_t row, std::size_t q) {
    return Estimate{q == 0 ? 1 + 1.25 * (fixed.estimates[row].value - 1) : 2};
  };
  Cell& cell = results.cells
                   .emplace_back(cell_of("mine", "kernel", 100, {"beta", "c"}, 400, fits,
                                         {{"c", std::string("choose")}}))
                   .cell;
  cell.quantities[1].kind = Quantity::Kind::kValue;
  cell.truth[1] = kMissing;
  cell.label = GENERATE("kernel", "my rule");
  const Summary summary = summarise({&results, 1}, {});
  const ChoiceVerdict verdict = choice_verdicts(summary).at(0);
  CHECK(settings_key(verdict.fixed->tuning.options) == "c=1.5");
  CHECK(verdict.ratio.value == Approx(1.25));
  CHECK(verdict.ratio.mcse < 1e-12);
}

TEST_CASE("the MCSE of a ratio of independent RMSEs has its closed form") {
  Stream stream = test_stream("ratio");
  const std::vector<std::uint32_t> numbers =
      cell_with_errors(std::vector<double>(10000)).replication;
  NumberedTerms first{numbers, {}};
  NumberedTerms second{numbers, {}};
  while (first.terms.size() < numbers.size()) {
    first.terms.push_back(std::pow(3 * normal(stream), 2));
    second.terms.push_back(std::pow(2 * normal(stream), 2));
  }
  CHECK(paired_ratio(Reduction::kRootMean, first, second).mcse == Approx(1.5 / 100).epsilon(0.07));
}

}  // namespace
}  // namespace bundlesim::testing::answers
