#include <rapidcheck.h>

#include <cfloat>
#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

#include "reports/escape.hpp"
#include "reports/words.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

using namespace reports;

TEST_CASE("users' text stays text") {
  const std::string label = "a_b & 5% <script>";
  CHECK(escape_xml(label + '"') == "a_b &amp; 5% &lt;script&gt;&quot;");
  CHECK(escape_latex(label) == R"(a\_b \& 5\% \textless{}script\textgreater{})");
  CHECK(escape_latex(R"(\input{x})") == R"(\textbackslash{}input\{x\})");
  CHECK(escape_latex("γ₁₂ é 中") == R"($\gamma_{12}$ é {[}U+4E2D{]})");
  CHECK(escape_markdown("a|b *c* <i>") == R"(a\|b \*c\* &lt;i&gt;)");
  CHECK(escape_csv("=SUM(A1)") == "'=SUM(A1)");
  CHECK(escape_csv("\t@x") == "' @x");
  CHECK(escape_csv("say \"a, b\"") == R"("say ""a, b""")");
  CHECK(printable("a\x1b[31m\n\xff") == "a [31m \uFFFD");
}

TEST_CASE("numbers and parameters are written as readers expect") {
  CHECK(decimal(-0.0004, 3) == "0.000");
  CHECK(decimal(-0.0006, 3) == "-0.001");
  CHECK(decimal(kMissing, 3) == "–");
  CHECK(decimal(1.5e12, 3) == "1.50e+12");
  CHECK(grouped(1002003) == "1,002,003");
  CHECK(symbol("gamma12_2") == "γ₁₂,₂");
  CHECK(symbol("betamax") == "betamax");
}

TEST_CASE("JSON has the figures of the CSV") {
  const Results results = paper_results("published", 5);
  const auto json = nlohmann::json::parse(report(results, {ReportFormat::kJson}));
  std::vector<CsvRow> rows = csv_rows(results);
  REQUIRE(json["figures"].size() == rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const char* key : {"n", "value", "mcse", "replications", "published", "z"}) {
      CHECK(json["figures"][i][key].get<double>() == std::stod(rows[i][key]));
    }
  }
  CHECK(json["matches"].size() == 12);
}

/// A small study with any text for names, any numbers for estimates, and holes anywhere.
Results arbitrary_results() {
  const auto text = rc::gen::string<std::string>();
  const auto number = rc::gen::weightedOneOf<double>(
      {{30, rc::gen::map(rc::gen::inRange(-9, 9), [](int k) { return k / 4.0; })},
       {1, rc::gen::element(kMissing, HUGE_VAL, -HUGE_VAL, DBL_MAX, -1e140, DBL_MIN)}});
  const auto up_to = [](int most) { return *rc::gen::resize(100, rc::gen::inRange(0, most + 1)); };
  Results results = results_of({});
  results.title = *text;
  results.protocol = *rc::gen::element(std::string(), std::string("published"));
  const std::string label = "<&" + *text;
  const std::vector<std::string> parameters{"beta", "<&" + *text};
  const std::vector<Value> values{0.0, 1e-9, 2.0, true, "<&" + *text};
  const auto pool = *rc::gen::container<std::vector<double>>(31, number);
  std::size_t next = 0;
  const auto estimates = [&](std::size_t, std::size_t) {
    next += 3;
    return Estimate{pool[next % 31], pool[(next + 1) % 31], pool[(next + 2) % 31]};
  };
  for (int cell = 1 + up_to(7); cell-- > 0;) {
    std::vector<std::pair<std::string, Value>> axes{{"c1", values[up_to(4)]},
                                                    {"c2", values[up_to(1)]}};
    axes.resize(up_to(2));
    const std::size_t count = *rc::gen::element(0, 1, 2, 25);
    CellResults& one = results.cells.emplace_back(
        cell_of("design1", "mrc", 250 << up_to(1), parameters, count, estimates, axes));
    one.cell.label = label;
    if (count > 0 && up_to(2) == 0) fail_fit(one, 0, label);
  }
  return results;
}

TEST_CASE("every format copes with any results") {
  CHECK(rc::check([] {
    const Results results = arbitrary_results();
    const auto in = [&](ReportFormat format) { return report(results, {format}); };
    RC_ASSERT(nlohmann::json::accept(in(ReportFormat::kJson)));
    for (const auto format : {ReportFormat::kHtml, ReportFormat::kLatex, ReportFormat::kMarkdown}) {
      RC_ASSERT(in(format).find("<&") == std::string::npos);
    }
    const std::string page = in(ReportFormat::kHtml);
    for (std::size_t at = 0; (at = page.find(" d=\"", at + 1)) != std::string::npos;) {
      // Neither inf nor nan in a path.
      RC_ASSERT(page[page.find_first_of("n\"", at + 4)] == '"');
    }
    std::istringstream lines(in(ReportFormat::kText));
    for (std::string line; std::getline(lines, line);) RC_ASSERT(line == printable(line));
  }));
}

}  // namespace
}  // namespace bundlesim::testing
