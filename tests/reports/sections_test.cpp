#include <cmath>

#include "model/error.hpp"
#include "reports/summary/ranking.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

TEST_CASE("the best grid point comes with paired differences from the others") {
  const Results results = grid_results();
  const reports::Summary summary = reports::summarise({&results, 1}, {});
  const auto rankings = rankings_of(summary.series[0], reports::statistic_named("RMSE"));
  REQUIRE(rankings.size() == 2 * 3);
  for (const reports::Ranking& ranking : rankings) {
    CHECK(reports::settings_key(ranking.best_options()) == "c1=1;c2=2");
    // The worst point's errors are 1.8 times the best's, replication by replication.
    const reports::Measure& best = ranking.standings.front().own;
    CHECK(ranking.standings.back().gap.value == Approx(0.8 * best.value));
    CHECK(ranking.standings.back().gap.mcse == Approx(0.8 * best.mcse));
  }
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("the best point is c1 = 1, c2 = 2."));
  CHECK(csv_rows(results).size() == 2 * 16 * 2 * 6);
  CHECK(csv_rows(results).at(0)["tuning"] == "c1=0.6;c2=1.6");
}

TEST_CASE("a best point at the end of the grid is pointed out") {
  Results results = grid_results();
  CHECK_THAT(squeezed(report(results)), !ContainsSubstring("end of the grid"));
  std::erase_if(results.cells,
                [](const CellResults& one) { return one.cell.axes[1].second < Value(2.0); });
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("at the end of the grid in c2."));
}

TEST_CASE("an axis that changes nothing has no best value") {
  Results results = results_of({});
  for (const double c1 : {2.0, 1.0}) {
    for (const double c2 : {1.0, 2.0}) {
      results.cells.push_back(cell_of("mine", "mrc", 100, {"beta"}, 20, normal_estimates(100, c1),
                                      {{"c1", c1}, {"c2", c2}}));
    }
  }
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("the best point is c1 = 1, c2 = any."));
}

TEST_CASE("two estimators are compared on the same samples") {
  Results results = results_of({cell_with_errors({1, 5, 9}), cell_with_errors({0, 3, 6})});
  results.cells[1].cell.label = "other";
  CsvRow row = csv_rows(results, {.statistics = {"MBIAS"}, .paired = {"guess", "other"}}).at(2);
  CHECK(row["estimator"] == "guess minus other");
  CHECK(std::stod(row["value"]) == Approx(2));
  CHECK(std::stod(row["mcse"]) == Approx(1 / std::sqrt(3)));
  results.cells[1].cell.n = 200;
  CHECK_THROWS_WITH(report(results, {.paired = {"guess", "other"}}),
                    ContainsSubstring("in common"));
}

TEST_CASE("tests get a table of detections by constant and sample size") {
  const std::string text = squeezed(report(detection_results(), {.mcse = false}));
  CHECK_THAT(text, ContainsSubstring("eta_scale N = 100 N = 200"));
  CHECK_THAT(text, ContainsSubstring("0 0.050 0.050 0.5 0.150 0.250 1 0.250 0.450"));
  CHECK_THAT(text, ContainsSubstring("nominal rate of false detections is 0.05."));
  CHECK_THAT(text, ContainsSubstring("null hypothesis is that the interaction exists"));
  CHECK_THAT(text, !ContainsSubstring("full-sample") && !ContainsSubstring("RMSE"));
}

TEST_CASE("LAD's bootstrap intervals are labelled in every report for people, and in JSON") {
  using enum ReportFormat;
  const ReportFormat format = GENERATE(kText, kMarkdown, kLatex, kLatexTables, kHtml, kJson);
  Results results = results_of(
      {cell_of("mine", "lad", 100, {"beta"}, 5, normal_estimates(100, 1), {{"bootstrap", 99.0}})});
  CHECK_THAT(squeezed(report(results, {format})), ContainsSubstring("no theory behind them"));
  results.cells[0].cell.estimator = "mrc";
  CHECK_THAT(squeezed(report(results, {format})), !ContainsSubstring("no theory behind them"));
}

TEST_CASE("failed fits, edges and missing replications are all told") {
  Results results = results_of({cell_with_errors({1, 2, 3, 4}), cell_with_errors({1, 2})});
  fail_fit(results.cells[0], 0, "no matched pairs");
  results.cells[0].estimates[1].at_edge = true;
  results.cells[1].cell.n = 200;
  results.cells[1].cell.planned = 4;
  const std::string text = squeezed(report(results, {.statistics = {"MBIAS"}, .mcse = false}));
  CHECK_THAT(text, ContainsSubstring("N = 100 3.000 3 N = 200 1.500 2"));
  CHECK_THAT(text, ContainsSubstring("Left out: 1 failed fit."));
  CHECK_THAT(text, ContainsSubstring("no matched pairs 1 4 25.0%"));
  CHECK_THAT(text, ContainsSubstring("β 1 3 33.3%"));
  CHECK_THAT(text, ContainsSubstring("6 of 8 fits are stored"));
}

TEST_CASE("the export has every replication, failed ones included") {
  Results results = results_of({cell_with_errors({0.25, 2})});
  fail_fit(results.cells[0], 1, "no matched pairs");
  std::vector<CsvRow> rows = csv_rows(results, {ReportFormat::kReplications});
  REQUIRE(rows.size() == 2);
  CHECK(rows[0]["estimate"] == "1.25");
  CHECK(rows[0]["truth"] == "1");
  CHECK(rows[1]["replication"] == "2");
  CHECK(rows[1]["estimate"].empty());
  CHECK(rows[1]["failure"] == "no matched pairs");
}

TEST_CASE("options choose the content and the digits") {
  const Results results = paper_results("", 3);
  std::vector<CsvRow> rows = csv_rows(results, {.statistics = {"sd"},
                                                .designs = {"design3"},
                                                .estimators = {"lad"},
                                                .parameters = {"rho1"}});
  REQUIRE(rows.size() == 3);
  CHECK(rows[0]["design"] + rows[0]["parameter"] + rows[0]["statistic"] == "design3rho1SD");
  const Results third = results_of({cell_with_errors({0, 0, 1})});
  ReportOptions options{.format = ReportFormat::kMarkdown, .statistics = {"MBIAS"}, .digits = 5};
  CHECK_THAT(report(third, options),
             ContainsSubstring("| 0.33333 |") && !ContainsSubstring("(0.3"));
  options.mcse = true;
  CHECK_THAT(report(third, options), ContainsSubstring("| (0.33333) |"));
}

TEST_CASE("a wrong option is refused with the nearest right one") {
  const Results results = paper_results("", 2);
  CHECK_THROWS_WITH(report(results, {.statistics = {"RMSD"}}), ContainsSubstring("'RMSE'"));
  CHECK_THROWS_WITH(report(results, {.designs = {"desing1"}}), ContainsSubstring("'design1'"));
  CHECK_THROWS_WITH(report(results, {.parameters = {"gama"}}), ContainsSubstring("'gamma'"));
  CHECK_THROWS_WITH(report_format("latx"), ContainsSubstring("'latex'"));
  CHECK_THROWS_AS(report(results, {.digits = -1}), InputError);
  CHECK_THROWS_AS(report(results, {.paired = {"mrc"}}), InputError);
  CHECK_THROWS_AS(report(results, {.designs = {"design1"}, .estimators = {"ms"}}), InputError);
}

}  // namespace
}  // namespace bundlesim::testing
