#include <cmath>
#include <set>

#include "model/error.hpp"
#include "reports/published.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// The first row of Table 1A, for β alone, whose published MBIAS is 0.068. The errors are
/// `bias` ± 0.5 in turn.
Results biased_results(double bias, std::size_t replications = 1000) {
  Results results = results_of(
      {cell_of("design1", "mrc", 250, {"beta"}, replications, [&](std::size_t row, std::size_t) {
        return Estimate{1 + bias + (row % 2 == 0 ? 0.5 : -0.5)};
      })});
  results.protocol = "published";
  return results;
}

const ReportOptions kBiasOnly{.statistics = {"MBIAS"}};

TEST_CASE("the CSV report on the paper's study has each published figure once, and no other") {
  std::multiset<std::vector<std::string>> published;
  for (const PaperTable& table : paper_tables()) {
    for (const PaperFigure& figure : table.figures) {
      published.insert({table.name, table.design, table.estimator, std::to_string(figure.n),
                        figure.parameter, figure.statistic});
    }
  }
  std::multiset<std::vector<std::string>> reported;
  for (CsvRow& row : csv_rows(paper_results("exact", 10))) {
    reported.insert({row["table"], row["design"], row["estimator"], row["n"], row["parameter"],
                     row["statistic"]});
    CHECK(std::stod(row["mcse"]) >= 0);
    CHECK(row["replications"] == "10");
  }
  CHECK(published.size() == 336);
  CHECK(reported == published);
}

TEST_CASE("z allows for both simulations and for rounding") {
  const std::size_t count = GENERATE(100, 1000, 4000);
  const auto replications = static_cast<double>(count);
  const double variance = 0.25 / (replications - 1);
  const double error = std::sqrt(variance * (1 + replications / 1000) + 0.0005 * 0.0005);
  for (const double z : {-3.01, -2.99, 0.5, 2.99, 3.01}) {
    const Results results = biased_results(0.068 + z * error, count);
    CsvRow row = csv_rows(results, kBiasOnly).at(0);
    CHECK(row["published"] == "0.068");
    CHECK(std::stod(row["z"]) == Approx(z));
    CHECK(row["match"] == (std::abs(z) < 3 ? "true" : "false"));
    CHECK((report(results, kBiasOnly).find('*') != std::string::npos) == (std::abs(z) > 3));
  }
}

TEST_CASE("a rate is compared through the two shares pooled") {
  // Ten intervals that all cover, against the 0.862 of Table 1B.
  Results results =
      results_of({cell_of("design1", "mrc", 250, {"beta"}, 10, [](std::size_t, std::size_t) {
        return Estimate{1, 0, 2};
      })});
  results.protocol = "published";
  CsvRow row = csv_rows(results, {.statistics = {"COVERAGE"}}).at(0);
  const double paper = std::stod(row["published"]);
  const double pooled = (10 + 1000 * paper) / 1010;
  CHECK(std::stod(row["z"]) == Approx((1 - paper) / std::sqrt(pooled * (1 - pooled) * 0.101)));
  CHECK(row["match"] == "true");
}

TEST_CASE("a figure that differs has its gap in per cent, and a bias that of the paper's RMSE") {
  // Table 1A has 0.068 and 0.534.
  const Results results = biased_results(0.335);
  std::vector<CsvRow> rows = csv_rows(results, {.statistics = {"MBIAS", "RMSE"}});
  CHECK(std::stod(rows.at(0)["gap_percent"]) == Approx(50));
  CHECK(std::stod(rows.at(1)["gap_percent"]) == Approx(100 * (std::hypot(0.335, 0.5) / 0.534 - 1)));
  const std::string text = squeezed(report(results, {.statistics = {"MBIAS", "RMSE"}}));
  CHECK_THAT(text, ContainsSubstring("gap +50% +13%"));
  CHECK_THAT(text, ContainsSubstring("0 by up to 5%, 1 by up to 20%, and 1 by more"));
}

TEST_CASE("a design that only has the name of the paper's is not compared") {
  Results results = biased_results(0);
  results.cells[0].cell.constants["eta_scale"] = 1;
  CHECK_THAT(report(results), ContainsSubstring("Table 1A"));
  if (GENERATE(true, false)) {
    results.cells[0].cell.constants["eta_scale"] = 0.1;
  } else {
    results.designs["design1"] = R"({"coefficients":{"beta":3}})";
  }
  CHECK(csv_rows(results, {.compare = true}).at(0)["published"].empty());
  CHECK_THAT(squeezed(report(results)),
             !ContainsSubstring("1A") && ContainsSubstring("not the paper's design"));
}

TEST_CASE("the comparison changes no figure") {
  const Results results = paper_results("published", 10);
  std::vector<CsvRow> with = csv_rows(results);
  std::vector<CsvRow> without = csv_rows(results, {.compare = false});
  REQUIRE(with.size() == without.size());
  for (std::size_t i = 0; i < with.size(); ++i) {
    CHECK(with[i]["value"] == without[i]["value"]);
    CHECK(with[i]["mcse"] == without[i]["mcse"]);
    CHECK(without[i]["published"].empty());
  }
}

TEST_CASE("the text has the twelve tables in order, and ends with the count for each") {
  const Results results = paper_results("published", 10);
  std::map<std::string, int> matched;
  int total = 0;
  for (CsvRow& row : csv_rows(results)) {
    matched[row["table"]] += row["match"] == "true" ? 1 : 0;
    total += row["match"] == "true" ? 1 : 0;
  }
  const std::string text = squeezed(report(results));
  std::size_t at = 0;
  for (const PaperTable& table : paper_tables()) at = text.find("Table " + table.name + ". ", at);
  for (const PaperTable& table : paper_tables()) {
    at = text.find(' ' + table.name + ' ', at);
    at = text.find(std::to_string(matched[table.name]) + '/' + std::to_string(table.figures.size()),
                   at);
  }
  CHECK(text.find(std::to_string(total) + " of 336 figures match", at) != std::string::npos);
  CHECK_THAT(text, ContainsSubstring("MBIAS RMSE MED MAD MBIAS RMSE MED MAD"));
  CHECK_THAT(text, ContainsSubstring("paper 0.068 0.534 0.075 0.424 0.101 0.452 0.074 0.318 z"));
  CHECK_THAT(text, ContainsSubstring("Protocol: published, a reconstruction"));
  CHECK_THAT(text, ContainsSubstring("exact gives the estimators as defined"));
}

TEST_CASE("only a short run says that its matches are weak evidence") {
  CHECK_THAT(squeezed(report(biased_results(0, 100))), ContainsSubstring("weak evidence"));
  CHECK_THAT(squeezed(report(biased_results(0, 1))), ContainsSubstring("weak evidence"));
  CHECK_THAT(squeezed(report(biased_results(0, 1000))), !ContainsSubstring("weak evidence"));
}

TEST_CASE("the recommended protocol has the paper's figures beside it, and no verdicts") {
  Results results = biased_results(0.5, 100);
  results.protocol = "recommended";
  CsvRow row = csv_rows(results, kBiasOnly).at(0);
  CHECK(row["published"] == "0.068");
  CHECK((row["z"] + row["match"]).empty());
  const std::string text = squeezed(report(results));
  CHECK_THAT(text, ContainsSubstring("paper 0.068"));
  CHECK_THAT(text, !ContainsSubstring("match") && !ContainsSubstring("*"));
}

TEST_CASE("a study without a protocol is compared only on request") {
  Results results = biased_results(0);
  results.protocol.clear();
  CHECK(csv_rows(results).at(0)["published"].empty());
  CHECK(csv_rows(results, {.compare = true}).at(0)["published"] == "0.068");
}

TEST_CASE("protocols stand side by side") {
  std::vector<Results> runs{biased_results(0.07), biased_results(0.3)};
  runs[1].protocol = "exact";
  const std::string text = squeezed(render_report(runs, kBiasOnly));
  CHECK_THAT(text,
             ContainsSubstring("published 0.070 MCSE (0.016) exact 0.300* MCSE (0.016) paper"));
  CHECK_THAT(text, ContainsSubstring("1A 1 MRC 1/1 0/1"));
}

TEST_CASE("matches are counted for each label and grid point") {
  Results results = biased_results(0.07);
  results.cells[0].cell.label = "plain";
  for (const double c1 : {0.07, 0.3}) {
    CellResults& cell = results.cells.emplace_back(biased_results(c1).cells[0]);
    cell.cell.label = "swept";
    cell.cell.options["c1"] = c1;
    cell.cell.axes.emplace_back("c1", c1);
  }
  CHECK_THAT(squeezed(report(results, kBiasOnly)),
             ContainsSubstring("plain 1/1 1/1 swept c1 = 0.07 1/1 1/1 swept c1 = 0.3 0/1 0/1"));
}

TEST_CASE("the paper's tables can be chosen by name") {
  const Results results = paper_results("published", 2);
  CHECK(csv_rows(results, {.tables = {"1a", "3B"}}).size() == 24 + 12);
  CHECK_THROWS_AS(report(results, {.tables = {"5A"}}), InputError);
}

}  // namespace
}  // namespace bundlesim::testing
