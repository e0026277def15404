#include "reports/plots/plots.hpp"

#include <rapidcheck.h>

#include <cmath>

#include "model/error.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

using namespace reports;

std::string plot_names(const Results& results, ReportOptions options = {}) {
  options.format = ReportFormat::kSvg;
  std::string names;
  for (const ReportFile& file : render_report_files({&results, 1}, options))
    names += file.name + ' ';
  return names;
}

std::string plot_of(const Results& results, const std::string& name) {
  return report(results, {.format = ReportFormat::kSvg, .plots = {name}});
}

TEST_CASE("a study gets the plots that it can support") {
  CHECK(plot_names(grid_results()) ==
        "bandwidth-mine-mrc-beta-c1.svg bandwidth-mine-mrc-beta-c2.svg "
        "bandwidth-mine-mrc-gamma-c1.svg bandwidth-mine-mrc-gamma-c2.svg "
        "heat-rmse-mine-mrc.svg curves-rmse-mine-mrc.svg heat-coverage-mine-mrc.svg "
        "curves-coverage-mine-mrc.svg rate-mine.svg distribution-mine-mrc.svg qq-mine-mrc.svg "
        "zipper-mine-mrc.svg ");
  CHECK(plot_names(grid_results(), {.statistics = {"MAD"}, .plots = {"heat"}}) ==
        "heat-mad-mine-mrc.svg ");
  CHECK(plot_names(detection_results()) == "power-mine-mrc.svg ");
  CHECK(plot_names(paper_results("published", 2), {.tables = {"1C"}}) ==
        "agreement.svg rate-design1.svg ");
  CHECK_THROWS_WITH(plot_names(results_of({cell_with_errors({1, 2})})),
                    ContainsSubstring("nothing to plot"));
  CHECK_THROWS_WITH(plot_of(grid_results(), "heat"), ContainsSubstring("there are 2 plots"));
  CHECK_THROWS_AS(plot_of(grid_results(), "agreement"), InputError);
}

TEST_CASE("a facet puts a spot where its axes say") {
  Facet facet("", {"", 0, 10}, {"", 1, 100, true});
  facet.line({{0, 1}, {5, 10}, {kMissing, 3}, {10, 100}}, {});
  CHECK_THAT(svg_of(facet.drawing(), ""), ContainsSubstring("M0.0 165.0L109.0 82.5L218.0 0.0"));
}

TEST_CASE("an axis holds its extent and has ticks with distinct labels") {
  CHECK(rc::check([](std::uint16_t from, std::uint16_t width, std::int8_t power, bool logarithmic) {
    const double unit = std::pow(10, power / 4);
    const Extent extent{(from + 1) * unit, (from + 1 + width) * unit};
    const Axis axis = logarithmic ? log_axis("", extent) : linear_axis("", extent);
    RC_ASSERT(axis.share(extent.low) > 0 && axis.share(extent.high) < 1);
    RC_ASSERT(axis.ticks.size() >= 2U);
    for (const Tick& tick : axis.ticks) {
      RC_ASSERT(std::abs(axis.share(tick.at) - 0.5) < 0.5001);
      RC_ASSERT(std::abs(axis.share(std::stod(tick.text)) - axis.share(tick.at)) < 0.001);
    }
  }));
}

TEST_CASE("the rate plot prints the fitted slope") {
  Results results = results_of({});
  for (const std::int64_t n : {100, 800, 6400}) {
    results.cells.push_back(
        cell_of("mine", "ms", n, {"beta"}, 50, normal_estimates(1, 1 / std::cbrt(n))));
  }
  CHECK_THAT(plot_of(results, "rate"), ContainsSubstring("ms: -0.33 ("));
}

TEST_CASE("outliers are counted, and leave the scale of a histogram alone") {
  std::vector<double> errors{1e9, -1e6};
  for (int i = -49; i < 49; ++i) errors.push_back(i / 100.0);
  const std::string svg = plot_of(results_of({cell_with_errors(errors)}), "distribution");
  CHECK_THAT(svg, ContainsSubstring("Off the scale: 2 of 100."));
  CHECK_THAT(svg, ContainsSubstring(">2</text>") && !ContainsSubstring("e+0"));
}

TEST_CASE("a zipper plot colours the intervals that miss") {
  const Results results =
      results_of({cell_of("mine", "guess", 100, {"beta"}, 40, [](std::size_t row, std::size_t) {
        return row % 8 == 0 ? Estimate{3, 2, 4} : Estimate{1, 0, 2};
      })});
  const std::string svg = plot_of(results, "zipper");
  const std::size_t end = svg.rfind(kVermilion);
  const std::size_t start = svg.rfind("<path", end);
  CHECK(std::ranges::count(svg.substr(start, end - start), 'M') == 5);
  CHECK_THAT(svg, ContainsSubstring("Coverage 0.875 (0.052) of 40."));
}

}  // namespace
}  // namespace bundlesim::testing
