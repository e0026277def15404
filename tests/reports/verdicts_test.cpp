// Verdicts on fits that fail, warn, or lack an interval.

#include <cmath>

#include "reports/summary/contests.hpp"
#include "reports/summary/ranking.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing::verdicts {
namespace {

using namespace reports;

CellResults normal_cell(const std::string& design, const std::string& label, double deviation,
                        const Settings& axes = {}) {
  return cell_of(design, label, 100, {"beta"}, 200, normal_estimates(100, deviation), axes);
}

CellResults failing_beyond(double limit, CellResults results) {
  for (std::size_t row = 0; row < results.size(); ++row) {
    if (std::abs(results.estimates[row].value - 1) > limit)
      fail_fit(results, row, "no convergence");
  }
  return results;
}

void check_every_format(const Results& results, const std::string& words) {
  using enum ReportFormat;
  for (const ReportFormat format : {kText, kCsv, kJson, kMarkdown, kLatex, kLatexTables, kHtml}) {
    CHECK_THAT(squeezed(report(results, {format})), ContainsSubstring(words));
  }
}

TEST_CASE("a grid point that often fails is not ranked on its survivors") {
  Results results = results_of({failing_beyond(0.5, normal_cell("mine", "g", 3, {{"h", 1.0}})),
                                normal_cell("mine", "g", 2, {{"h", 2.0}}),
                                normal_cell("mine", "g", 1, {{"h", 3.0}})});
  const std::string count = std::to_string(results.cells[0].reasons.size()) + " of 200";
  CHECK_THAT(squeezed(report(results)),
             ContainsSubstring("the best point is h = 3.") &&
                 ContainsSubstring("no estimate: N = 100, h = 1 (" + count));
  check_every_format(results, count);
  results.cells.erase(results.cells.begin() + 1);
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("too few points are left"));
  const Summary summary = summarise({&results, 1}, {});
  CHECK(meetings_of(summary).at(0).contestants.at(0).point->failed == 0);
}

TEST_CASE("failing on the one hard sample does not make a point the best") {
  Results results = results_of(
      {normal_cell("mine", "g", 1.1, {{"h", 1.0}}), normal_cell("mine", "g", 1, {{"h", 2.0}})});
  fail_fit(results.cells[0], 7, "no convergence");
  results.cells[1].estimates[7].value = 100;
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("the best point is h = 2.") &&
                                            ContainsSubstring("at most 1 at another"));
}

TEST_CASE("an estimator that often fails sets no benchmark") {
  Results results = results_of({});
  for (const char* design : {"a", "b", "c"}) {
    results.cells.push_back(normal_cell(design, "steady", 1));
    results.cells.push_back(failing_beyond(0.2, normal_cell(design, "fragile", 2)));
  }
  const std::vector<Record> records = records_of(summarise({&results, 1}, {}));
  CHECK(records.at(0).worst_ratio.measure.value == 1);
  CHECK(std::isnan(records.at(1).median_ratio));
  CHECK(std::isnan(records.at(1).worst_coverage.measure.value));
  CHECK(records.at(1).unranked.size() == 3);
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("fragile is not ranked"));
}

TEST_CASE("missing intervals are counted, and infinite ones cover") {
  Results results = results_of({normal_cell("mine", "g", 1)});
  for (std::size_t row = 0; row < 200; ++row) {
    Estimate& e = results.cells[0].estimates[row];
    e = row < 120   ? Estimate{e.value}
        : row < 180 ? Estimate{e.value, -HUGE_VAL, HUGE_VAL}
                    : Estimate{5, 4, 6};
  }
  check_every_format(results, "120 of 200 successful fits gave no interval");
  check_every_format(results, "60 of 200 successful fits gave an infinite interval");
  std::vector<CsvRow> rows = csv_rows(results, {.statistics = {"RMSE", "COVERAGE", "LENGTH"}});
  CHECK(rows.at(0)["replications"] == "200");
  CHECK(rows.at(1)["value"] == "0.75");
  CHECK(rows.at(1)["missing"] == "120");
  CHECK(rows.at(2)["value"] == "inf");
}

TEST_CASE("coverage is judged against its own level, and a level is never ranked") {
  Results results = results_of({});
  const auto add = [&](const char* design, const char* label, double level, double coverage) {
    const auto fits = [&](std::size_t row, std::size_t) {
      return static_cast<double>(row) < 100 * coverage ? Estimate{2, 0, 3} : Estimate{2, 2, 3};
    };
    results.cells.push_back(cell_of(design, label, 100, {"beta"}, 100, fits, {{"level", level}}));
  };
  for (const char* design : {"a", "b", "c"}) {
    for (const double level : {0.8, 0.95, 0.99})
      add(design, "swept", level, level == 0.99 ? level : level - 0.02);
    add(design, "mixed", design[0] == 'a' ? 0.8 : 0.95, design[0] == 'a' ? 0.8 : 0.9);
  }
  const std::vector<Record> records = records_of(summarise({&results, 1}, {}));
  CHECK(records.at(0).worst_coverage.measure.value == Approx(0.93).margin(0.011));
  CHECK(records.at(1).worst_coverage.measure.value == Approx(0.9));
  CHECK_THAT(report(results), !ContainsSubstring("Best grid points"));
}

TEST_CASE("warnings are counted by text, whatever numbers they hold") {
  Results results = results_of({normal_cell("mine", "g", 1)});
  CellResults& cell = results.cells[0];
  cell.warnings = {{"x1 is weak (t ratio -0.5)", "slow"},
                   {"x1 is weak (t ratio 2.25)"},
                   {"x2 is weak (t ratio 1.0)"}};
  cell.warned.assign(200, 0);
  std::fill_n(cell.warned.begin(), 30, 3);
  std::fill_n(cell.warned.begin(), 25, 2);
  std::fill_n(cell.warned.begin(), 10, 1);
  check_every_format(results, "25 of 200 fits warned: x1 is weak (t ratio ");
  CHECK_THAT(
      squeezed(report(results)),
      ContainsSubstring(
          "(t ratio -0.5 to 2.25) 25 200 12.5% slow 10 200 5.0% x2 is weak (t ratio 1.0) 5 200"));
  CHECK(csv_rows(results, {ReportFormat::kReplications}).at(0)["fit_warnings"] ==
        "x1 is weak (t ratio -0.5) | slow");
}

TEST_CASE("every format says when fits come from different instruction sets") {
  Results results = results_of({normal_cell("mine", "a", 1), normal_cell("mine", "b", 1)});
  for (CellResults& cell : results.cells) cell.instruction_sets = {{"AVX2", 200}};
  results.provenance = {{"SIMD target", "SSE4; AVX2"}};
  CHECK_THAT(report(results), !ContainsSubstring("instruction sets"));
  // As in an older file, which names them only in its provenance.
  const bool old = GENERATE(false, true);
  results.cells[1].instruction_sets = {{old ? "AVX2" : "SSE4", old ? 100 : 200}};
  check_every_format(results, "different instruction sets (AVX2, SSE4)");
  CHECK_THAT(report(results, {ReportFormat::kReplications}), ContainsSubstring("instruction sets"));
}

}  // namespace
}  // namespace bundlesim::testing::verdicts
