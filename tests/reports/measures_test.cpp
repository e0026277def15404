// The measures of Morris, White and Crowther (2019) on a sample mean, where they have closed forms.

#include <cmath>

#include "numerics/moments.hpp"
#include "numerics/normal.hpp"
#include "reports/summary/ranking.hpp"
#include "reports/words.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing::measures {
namespace {

using namespace reports;

constexpr double kZ = 1.959964;
constexpr double kSd = 0.5;

/// A mean with this bias and the sd kSd. It reports `shrink` times that sd, and no interval.
CellResults mean_of_normals(double truth, double bias, double shrink, std::size_t replications,
                            Stream stream) {
  CellResults results = cell_of("mine", "mean", 4, {"beta"}, replications, [&](auto, auto) {
    return Estimate{.value = truth + bias + kSd * normal(stream), .standard_error = shrink * kSd};
  });
  results.cell.truth = {truth};
  results.cell.constants["b"] = truth;
  return results;
}

Measure figure_of(const Summary& summary, const char* name, std::size_t point = 0) {
  const Figure* figure = summary.series.at(0).points.at(point).find("beta", name);
  REQUIRE(figure != nullptr);
  return figure->measure;
}

void check_against(const Measure& measure, double value, double mcse) {
  CHECK(measure.value == Approx(value).margin(3.5 * mcse));
  CHECK(measure.mcse == Approx(mcse).epsilon(0.1));
}

void check_rate(const Measure& measure, double p) {
  check_against(measure, p, std::sqrt(p * (1 - p) / static_cast<double>(measure.count)));
}

double two_sided_power(double shift, double z) {
  return normal_cdf(shift - z) + normal_cdf(-shift - z);
}

TEST_CASE("each measure of a biased mean, and its MCSE, has its closed form") {
  constexpr double kCount = 20000;
  constexpr double kBias = 0.2;
  const Results results = results_of({mean_of_normals(2, kBias, 0.8, kCount, test_stream("mean"))});
  const Summary summary =
      summarise({&results, 1}, {.statistics = {"all"}, .nulls = {"beta=1"}, .levels = {"0.8"}});
  check_against(figure_of(summary, "MSE"), kBias * kBias + kSd * kSd,
                std::sqrt((2 * std::pow(kSd, 4) + 4 * kBias * kBias * kSd * kSd) / kCount));
  check_against(figure_of(summary, "REL_BIAS"), kBias / 2, kSd / 2 / std::sqrt(kCount));
  check_against(figure_of(summary, "SE_RATIO"), 0.8, 0.8 / std::sqrt(2 * kCount));
  const double shift = kBias / kSd;
  check_rate(figure_of(summary, "COVERAGE"), 1 - two_sided_power(shift, 0.8 * kZ));
  check_rate(figure_of(summary, "BE_COVERAGE"), 1 - two_sided_power(0, 0.8 * kZ));
  check_rate(figure_of(summary, "MISS_ABOVE"), normal_cdf(shift - 0.8 * kZ));
  check_rate(figure_of(summary, "MISS_BELOW"), normal_cdf(-shift - 0.8 * kZ));
  check_rate(figure_of(summary, "REJECT"), two_sided_power((1 + kBias) / kSd, 0.8 * kZ));
  check_rate(figure_of(summary, "COVERAGE_80"), 1 - two_sided_power(shift, 0.8 * 1.281552));
  check_rate(figure_of(summary, "REJECT_80"), two_sided_power((1 + kBias) / kSd, 0.8 * 1.281552));
  CHECK(figure_of(summary, "LENGTH").value == Approx(2 * kZ * 0.8 * kSd));
}

TEST_CASE("SE_RATIO of a mean with an estimated variance has the MCSE of normal theory") {
  constexpr double kCount = 10000;
  Stream stream = test_stream("estimated");
  const Results results = results_of({cell_of("mine", "mean", 3, {"beta"}, kCount, [&](auto, auto) {
    const TermMoments x = moments_of(std::vector{normal(stream), normal(stream), normal(stream)});
    return Estimate{.value = 1 + x.mean, .standard_error = x.mean_error()};
  })});
  // The log of a variance with two degrees of freedom adds 1/4, and that of the estimates' 1/2.
  check_against(figure_of(summarise({&results, 1}, {.statistics = {"SE_RATIO"}}), "SE_RATIO"), 1,
                std::sqrt(0.75 / kCount));
}

TEST_CASE("a paired SE_RATIO is that of the samples that both fitted") {
  const std::vector<Estimate> fits = {{0, 0, 0, 1}, {2, 0, 0, 7}, {4, 0, 0, 5}, {90, 0, 0, 1}};
  const auto own = [&](std::size_t row, std::size_t) { return fits[row]; };
  const auto doubled = [&](std::size_t row, std::size_t) {
    return Estimate{2 * fits[row].value, 0, 0, fits[row].standard_error};
  };
  Results results = results_of(
      {cell_of("mine", "a", 9, {"beta"}, 4, own), cell_of("mine", "b", 9, {"beta"}, 4, doubled)});
  fail_fit(results.cells[1], 3, "lost");
  const Summary summary =
      summarise({&results, 1}, {.statistics = {"SE_RATIO"}, .paired = {"a", "b"}});
  CHECK(summary.differences.at(0).points.at(0).figures.at(0).measure.value ==
        Approx(5.0 / 2 - 5.0 / 4));
}

TEST_CASE("power adjusted for size is that of the exact test, and its MCSE is its spread") {
  constexpr int kStudies = 250;
  const bool shared_draws = GENERATE(false, true);
  TermMoments values;
  TermMoments variances;
  for (int study = 0; study < kStudies; ++study) {
    const Results results = results_of(
        {mean_of_normals(1, 0, 0.6, 400, test_stream("null", study)),
         mean_of_normals(2, 0, 0.6, 400, test_stream(shared_draws ? "null" : "other", study))});
    const Summary summary =
        summarise({&results, 1}, {.statistics = {"REJECT_ADJ"}, .nulls = {"beta=1"}});
    REQUIRE(figure_of(summary, "REJECT_ADJ", 0).value == Approx(0.05));
    const Measure power = figure_of(summary, "REJECT_ADJ", 1);
    values.add(power.value);
    variances.add(power.mcse * power.mcse);
  }
  CHECK(values.mean == Approx(two_sided_power(1 / kSd, kZ)).margin(0.015));
  CHECK(std::sqrt(variances.mean) / values.sd() == Approx(1).margin(0.15));
}

TEST_CASE("a p-value gets its rate of rejection, and a value without a truth its mean and sd") {
  Results results = results_of({});
  for (const double r : {0.0, 1.0}) {
    Cell& cell =
        results.cells
            .emplace_back(cell_of("mine", "test", 9, {"exogeneity", "h"}, 100,
                                  [&](auto row, auto q) {
                                    const double rank = static_cast<double>(row + 1);
                                    return q == 0 ? Estimate{.p_value = rank / (r == 0 ? 200 : 800)}
                                                  : Estimate{rank};
                                  }))
            .cell;
    cell.quantities[0].kind = Quantity::Kind::kPValue;
    cell.quantities[1].kind = Quantity::Kind::kValue;
    cell.truth = {kMissing, kMissing};
    cell.constants["r"] = r;
  }
  const auto figures = [&](const ReportOptions& options) {
    std::string text;
    for (CsvRow row : csv_rows(results, options))
      text += row["statistic"] + "=" + decimal(std::stod(row["value"]), 2) + " ";
    return text;
  };
  CHECK(figures({}) == "REJECT=0.10 MEAN=50.50 SD=29.01 REJECT=0.40 MEAN=50.50 SD=29.01 ");
  CHECK_THAT(squeezed(report(results, {.nulls = {"exogeneity=5"}})),
             ContainsSubstring("counts its own p-values") && !ContainsSubstring("Nulls:"));
  CHECK_THROWS_WITH(report(results, {.nulls = {"h=5"}}), ContainsSubstring("that tests 'h'"));
  // Under the null, 5 p-values lie below 6/200. Under the alternative, 23 do.
  CHECK(figures({.statistics = {"REJECT_ADJ", "REJECT_90"}, .nulls = {"r=0"}}) ==
        "REJECT_ADJ=0.05 REJECT_90=0.20 REJECT_ADJ=0.23 REJECT_90=0.80 ");
  CHECK_THAT(report(results, {.format = ReportFormat::kSvg, .plots = {"power"}}),
             ContainsSubstring("REJECT against r"));
}

TEST_CASE("other levels say when they are not the estimator's own kind of interval") {
  Results results = results_of({mean_of_normals(1, 0, 1, 30, test_stream("levels"))});
  CHECK_THAT(squeezed(report(results, {.levels = {"0.9"}})),
             ContainsSubstring("COVERAGE_90") && !ContainsSubstring("own kind"));
  for (Estimate& e : results.cells[0].estimates) e = {e.value, e.value - 2, e.value + 1, 0.5};
  CHECK_THAT(squeezed(report(results, {.levels = {"0.9"}})),
             ContainsSubstring("not this estimator's own kind"));
  for (Estimate& e : results.cells[0].estimates) e.standard_error = kMissing;
  CHECK_THROWS_WITH(report(results, {.levels = {"0.9"}}),
                    ContainsSubstring("--level: no selected fit"));
}

TEST_CASE("a named measure ranks a grid by its own aim") {
  Results results = results_of({});
  for (const double shrink : {0.5, 1.0, 2.0}) {
    results.cells.push_back(mean_of_normals(1, 0, shrink, 400, test_stream("aims")));
    results.cells.back().cell.options["k"] = shrink;
    results.cells.back().seconds.assign(400, static_cast<float>(1 / shrink));
  }
  const Summary summary =
      summarise({&results, 1}, {.statistics = {"all", "TIME"}, .nulls = {"beta=0"}});
  const auto best = [&](const char* name) {
    return settings_key(rankings_of(summary.series[0], statistic_named(name)).at(0).best_options());
  };
  for (const char* name : {"SE_RATIO", "BE_COVERAGE", "MISS_ABOVE"}) CHECK(best(name) == "k=1");
  for (const char* name : {"LENGTH", "REJECT"}) CHECK(best(name) == "k=0.5");
  CHECK(best("TIME") == "k=2");
  CHECK(figure_of(summary, "TIME").value == Approx(2000));
  CHECK_THAT(report(results, {.statistics = {"all"}}), !ContainsSubstring("TIME"));
}

TEST_CASE("the Q-Q plot of t statistics shows a bias and errors that are too small") {
  const auto marks = [](double bias, double shrink, const char* plot) {
    const Results results = results_of({mean_of_normals(1, bias, shrink, 50, test_stream("qq"))});
    return report(results, {.format = ReportFormat::kSvg, .plots = {plot}, .notes = false});
  };
  // A bias stretches the axis to the tick at 4, and small errors put marks beyond its end.
  CHECK_THAT(marks(0, 1, "qq"), !ContainsSubstring(">4<") && !ContainsSubstring("Hollow"));
  CHECK_THAT(marks(3 * kSd, 1, "qq"), ContainsSubstring(">4<"));
  CHECK_THAT(marks(0, 0.1, "qq"), ContainsSubstring("Hollow"));
  CHECK_THAT(marks(0, 0.1, "distribution"), !ContainsSubstring("Hollow"));
}

TEST_CASE("the error of a simulated true value is given") {
  Results results = results_of({mean_of_normals(1, 0, 1, 100, test_stream("truth"))});
  results.cells[0].cell.truth_errors = {0.002};
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("β = 1 with standard error 0.002") &&
                                            !ContainsSubstring("leave out"));
  CHECK(csv_rows(results).at(0)["truth_error"] == "0.002");
  results.cells[0].cell.truth_errors = {0.04};
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("MCSEs leave out the error"));
}

TEST_CASE("a wrong null, level or goal is refused") {
  const Results results = results_of({mean_of_normals(1, 0, 1, 5, test_stream("wrong"))});
  CHECK_THROWS_WITH(report(results, {.nulls = {"bta=1"}}), ContainsSubstring("'beta'"));
  CHECK_THROWS_WITH(report(results, {.nulls = {"beta=1", "beta=2"}}),
                    ContainsSubstring("two values"));
  for (const char* null : {"beta", "beta=", "=1", "beta=nan", "beta=1x"}) {
    CHECK_THROWS_WITH(report(results, {.nulls = {null}}), ContainsSubstring("NAME=NUMBER"));
  }
  CHECK_THROWS_WITH(report(results, {.statistics = {"REJECT"}}), ContainsSubstring("--null"));
  CHECK_THROWS_WITH(report(results, {.levels = {"90"}}), ContainsSubstring("--level"));
  CHECK_THROWS_WITH(report(results, {.goals = {"RMES=1"}}), ContainsSubstring("'RMSE'"));
  CHECK_THROWS_WITH(report(results, {.goals = {"MBIAS=1"}}),
                    ContainsSubstring("improves steadily"));
  CHECK_THROWS_WITH(report(results, {.goals = {"RMSE=1"}}), ContainsSubstring("two sample sizes"));
}

}  // namespace
}  // namespace bundlesim::testing::measures
