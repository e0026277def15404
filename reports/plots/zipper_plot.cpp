#include <fmt/format.h>

#include "numerics/quantiles.hpp"
#include "reports/paper/notes.hpp"
#include "reports/plots/plots.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// About one for each pixel of a facet's height.
constexpr std::size_t kMostZipperLines = 160;

/// Much paler than the intervals that miss, so that the two differ in grey.
constexpr std::string_view kHolding = "#a3d3f0";

struct RankedInterval {
  double lower;
  double upper;
  bool misses;
  /// The distance from the middle to the truth, in half-lengths.
  double distance;
};

/// Those that hold the truth most comfortably come first.
std::vector<RankedInterval> ranked_intervals(const CellResults& results, std::size_t quantity) {
  const double truth = results.cell.truth[quantity];
  const std::vector<double> covers = terms_of(results, quantity, statistic_named("COVERAGE"));
  std::vector<RankedInterval> intervals;
  for (std::size_t row = 0; row < covers.size(); ++row) {
    if (std::isnan(covers[row])) continue;
    const Estimate& e = results.estimate(row, quantity);
    const double distance = std::abs(e.lower + e.upper - 2 * truth) / (e.upper - e.lower);
    intervals.push_back({e.lower, e.upper, covers[row] == 0, std::isnan(distance) ? 0 : distance});
  }
  std::ranges::stable_sort(
      intervals, {}, [](const RankedInterval& one) { return std::pair(one.misses, one.distance); });
  return intervals;
}

/// Holds the truth and all but the farthest ends.
Extent zipper_extent(const std::vector<Segment>& lines, double truth) {
  std::vector<double> ends;
  for (const auto& [from, to] : lines) ends.insert(ends.end(), {from.x, to.x});
  Extent extent;
  for (const double end : {truth, quantile_of(ends, 0.02), quantile_of(ends, 0.98)})
    extent.add(end);
  return extent;
}

Facet zipper_facet(const Point& point, const Figure& coverage, int digits) {
  const std::size_t quantity = point.quantity(coverage.parameter);
  const double truth = point.cell().truth[quantity];
  const std::vector<RankedInterval> intervals = ranked_intervals(*point.results, quantity);
  const auto shown = static_cast<double>(std::min(intervals.size(), kMostZipperLines));
  std::vector<Segment> lines;
  std::ptrdiff_t covering = 0;
  for (int i = 0; i < shown; ++i) {
    const double rank = (i + 0.5) / shown;
    const auto& one =
        intervals[static_cast<std::size_t>(rank * static_cast<double>(intervals.size()))];
    lines.push_back({{one.lower, 100 * rank}, {one.upper, 100 * rank}});
    covering += one.misses ? 0 : 1;
  }
  Facet facet(symbol(coverage.parameter) + ", " + sample_size(point.cell().n),
              linear_axis("interval", zipper_extent(lines, truth)),
              linear_axis("centile of the ranking", {0, 100}));
  const double width = std::min(0.8 * Facet::kAreaHeight / shown, 3.0);
  facet.segments({lines.begin(), lines.begin() + covering}, {kHolding}, width);
  facet.segments({lines.begin() + covering, lines.end()}, {kVermilion}, width);
  facet.vertical(truth, {kInk});
  facet.horizontal(100 * nominal_level(point.cell()));
  facet.note(fmt::format("Coverage {} {} of {}.", decimal(coverage.measure.value, digits),
                         bracketed(coverage.measure.mcse, digits),
                         grouped(coverage.measure.count)));
  return facet;
}

Plot zipper_plot(const Summary& summary, const Series& series, std::vector<const Point*> points) {
  if (points.size() > 2) points = {points.front(), points.back()};
  Plot plot{point_title(summary, series, *points.back()) + ": zipper plot of the intervals",
            fmt::format("Intervals are ranked by the distance from their middle to the true value "
                        "(the solid line), in half-lengths. With the nominal coverage, the colour "
                        "changes at the dashed line. At most {} are drawn, evenly spaced in rank.",
                        kMostZipperLines),
            {{{kHolding, Shape::kLine}, "holds the true value"},
             {{kVermilion, Shape::kLine}, "misses it"}},
            {},
            "zipper " + summary.title(series)};
  for (const Point* point : points) {
    for (const Figure& figure : point->figures) {
      if (figure.statistic->name != "COVERAGE") continue;
      plot.facets.push_back(zipper_facet(*point, figure, summary.options.digits));
    }
  }
  for (const std::string& note : method_notes(points.back()->cell(), Topic::kIntervals)) {
    plot.caption += " " + note;
  }
  return plot;
}

}  // namespace

std::vector<Plot> zipper_plots(const Summary& summary) {
  return plots_of_featured_points(summary, zipper_plot);
}

}  // namespace bundlesim::reports
