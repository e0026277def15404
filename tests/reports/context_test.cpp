#include <nlohmann/json.hpp>

#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// Errors of ± `size` in turn, whose RMSE is `size`. The first `covering` of 20 intervals cover.
CellResults contender(const std::string& design, const std::string& label, double size,
                      std::size_t covering) {
  return cell_of(design, label, 100, {"beta"}, 20, [&](std::size_t row, std::size_t) {
    return Estimate{row % 2 == 0 ? 1 + size : 1 - size, row < covering ? 0.0 : 2.0, 3};
  });
}

TEST_CASE("every format has the warnings, the constants and the true values") {
  Results results = results_of({contender("mine", "a", 0.5, 20)});
  Cell& cell = results.cells[0].cell;
  cell.warnings = {"utility falls with price"};
  cell.constants["spread"] = 0.125;
  cell.truth[0] = 1.375;
  for (const std::string& name : report_format_names()) {
    if (name == "pdf") continue;  // Its text is compressed: tests/cli/test_figures.py reads it.
    ReportOptions options{report_format(name)};
    if (name == "svg") options.plots = {"zipper"};
    std::string text = report(results, options);
    // A plot's caption is broken into lines of text.
    for (std::size_t at = 0; name == "svg" && (at = text.find('<')) != std::string::npos;) {
      text.replace(at, text.find('>', at) + 1 - at, " ");
    }
    INFO(name);
    CHECK_THAT(squeezed(text), ContainsSubstring("utility falls with price") &&
                                   ContainsSubstring("spread") && ContainsSubstring("0.125") &&
                                   ContainsSubstring("1.375"));
  }
}

TEST_CASE("a warning is given once, with the estimators that it concerns unless that is all") {
  Results results = results_of({contender("mine", "a", 1, 20), contender("mine", "b", 1, 20)});
  results.cells[0].cell.warnings = {"shared"};
  results.cells[1].cell.warnings = {"shared", "own"};
  CHECK(nlohmann::json::parse(report(results, {ReportFormat::kJson}))["warnings"] ==
        nlohmann::json{"Warning on mine: shared.", "Warning on mine, b: own."});
}

TEST_CASE("a cell with fits of two revisions says so") {
  Results results = results_of({cell_with_errors({1, 2})});
  results.cells[0].revision = {2, 2};
  CHECK_THAT(report(results), !ContainsSubstring("revisions"));
  results.cells[0].revision = {1, 2};
  CHECK_THAT(squeezed(report(results)), ContainsSubstring("revisions 1 and 2 of guess"));
  CHECK(csv_rows(results, {ReportFormat::kReplications}).at(1)["revision"] == "2");
}

TEST_CASE("estimators stand side by side, with the variable, the true value and the interval") {
  Results results = results_of({contender("mine", "a", 0.5, 19), contender("mine", "b", 0.25, 10)});
  for (CellResults& one : results.cells) one.cell.variables = {"price"};
  results.cells[0].cell.options = {{"bootstrap", 99.0}, {"interval", std::string("basic")}};
  const std::string text = squeezed(report(results));
  CHECK_THAT(text, ContainsSubstring("N = 100 β (price) 1 0.000 0.500 0.950 0.000 0.250 0.500"));
  CHECK_THAT(text, ContainsSubstring("a: 95% basic bootstrap intervals."));
}

TEST_CASE("a study of several designs opens with each estimator's worst case") {
  const Results results = results_of({
      contender("d1", "a", 0.1, 19),
      contender("d1", "b", 0.2, 20),
      contender("d2", "a", 0.3, 18),
      contender("d2", "b", 0.9, 5),
      contender("d3", "a", 0.6, 19),
      contender("d3", "b", 0.4, 20),
  });
  const auto records = nlohmann::json::parse(report(results, {ReportFormat::kJson}))["records"];
  REQUIRE(records.size() == 2);
  CHECK(records[0]["worst_coverage"]["value"] == 0.9);
  CHECK(records[0]["median_relative_rmse"].get<double>() == Approx(1));
  CHECK(records[0]["worst_relative_rmse"]["value"].get<double>() == Approx(1.5));
  CHECK(records[1]["worst_coverage"]["where"] == "d2, N = 100, β");
  CHECK(records[1]["median_relative_rmse"].get<double>() == Approx(2));
  for (const ReportFormat format : {ReportFormat::kText, ReportFormat::kMarkdown}) {
    const std::string text = report(results, {format});
    CHECK(text.find("worst coverage") < text.find("MBIAS"));
  }
}

TEST_CASE("a grid leaves out the rows that an axis cannot change") {
  Results results = results_of({});
  for (const double c1 : {1.0, 2.0}) {
    for (const double c2 : {10.0, 20.0}) {
      for (const double idle : {7.0, 8.0, 9.0}) {
        const auto estimates = [&](std::size_t, std::size_t q) {
          return Estimate{1 + c1 + (q == 0 ? 0 : c2)};
        };
        results.cells.push_back(cell_of("mine", "mrc", 100, {"beta", "gamma"}, 3, estimates,
                                        {{"c1", c1}, {"c2", c2}, {"idle", idle}}));
      }
    }
  }
  const std::string text = squeezed(report(results, {.statistics = {"MBIAS"}, .mcse = false}));
  CHECK_THAT(text, ContainsSubstring("N = 100 1 10 1.000 11.000 N = 100 1 20 21.000 "
                                     "N = 100 2 10 2.000 12.000 N = 100 2 20 22.000 ─"));
  CHECK_THAT(text, ContainsSubstring("the same at every idle") &&
                       ContainsSubstring("β are the same at every c2"));
  CHECK(csv_rows(results, {.statistics = {"MBIAS"}}).size() == 12 * 2);
}

}  // namespace
}  // namespace bundlesim::testing
