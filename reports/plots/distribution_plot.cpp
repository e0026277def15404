#include <fmt/format.h>

#include "model/scoring.hpp"
#include "numerics/quantiles.hpp"
#include "reports/plots/plots.hpp"
#include "reports/summary/paired.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Fewer estimates than this show no shape.
constexpr std::size_t kFewestForShape = 20;
/// More sample sizes than this would hide each other.
constexpr std::size_t kMostOverlaid = 4;
/// How far the axes reach, in robust standard deviations. Outliers thus leave the bulk legible.
constexpr double kHistogramReach = 4;
constexpr double kQuantileReach = 6;

/// The estimates of one parameter at one n.
struct Draws {
  Look look;
  std::vector<double> sorted;
  double median = 0;
  /// The standard deviation of the normal that has the same quartiles. Where they coincide, the
  /// plain standard deviation.
  double scale = 0;
};

Draws draws_of(const Point& point, const std::string& parameter, const Look& look) {
  Draws draws{look, {}};
  if (point.quantity(parameter) == point.cell().quantities.size()) return draws;
  draws.sorted = numbered_terms(point, parameter, statistic_named("MEAN")).terms;
  std::erase_if(draws.sorted, [](double value) { return !std::isfinite(value); });
  if (draws.sorted.size() < kFewestForShape) return draws;
  std::ranges::sort(draws.sorted);
  draws.median = median_of(draws.sorted);
  draws.scale = (quantile_of(draws.sorted, 0.75) - quantile_of(draws.sorted, 0.25)) / 1.349;
  if (draws.scale == 0 && draws.sorted.front() < draws.sorted.back()) {
    draws.scale = reduce(Reduction::kDeviation, draws.sorted).value;
  }
  return draws;
}

/// The errors in standard errors, which are neither centred nor scaled. A fit that has only an
/// interval gets the standard error of a normal interval of that length.
Draws t_statistics_of(const Point& point, const std::string& parameter, const Look& look) {
  Draws draws{look, {}};
  const std::size_t q = point.quantity(parameter);
  const double z = normal_half_width(nominal_level(point.cell()));
  for (std::size_t row = 0; q < point.cell().quantities.size() && row < point.results->size();
       ++row) {
    const Estimate& e = point.results->estimate(row, q);
    const double error =
        std::isnan(e.standard_error) ? (e.upper - e.lower) / (2 * z) : e.standard_error;
    const double t = (e.value - point.cell().truth[q]) / error;
    if (!std::isnan(t) && !std::isinf(error))
      draws.sorted.push_back(std::clamp(t, -kQuantileReach, kQuantileReach));
  }
  std::ranges::sort(draws.sorted);
  draws.scale = draws.sorted.size() < kFewestForShape ? 0 : 1;
  return draws;
}

/// The outline of a histogram on the scale of a density. Adds to `outside` what no bin holds.
std::vector<Spot> histogram_outline(const std::vector<double>& sorted, const Extent& extent,
                                    std::int64_t& outside) {
  const auto count = static_cast<double>(sorted.size());
  const int bins = std::clamp(static_cast<int>(std::sqrt(count)), 8, 40);
  const double width = (extent.high - extent.low) / bins;
  std::vector<Spot> outline{{extent.low, 0}};
  auto next = std::ranges::lower_bound(sorted, extent.low);
  outside += std::ssize(sorted);
  for (int bin = 1; bin <= bins; ++bin) {
    const double end = bin == bins ? extent.high : extent.low + bin * width;
    const auto held = std::upper_bound(next, sorted.end(), end) - next;
    const double density = static_cast<double>(held) / count / width;
    outline.push_back({outline.back().x, density});
    outline.push_back({end, density});
    next += held;
    outside -= held;
  }
  outline.push_back({extent.high, 0});
  return outline;
}

Facet histogram_facet(const std::string& parameter, const std::vector<Draws>& all, double truth) {
  Extent extent;
  for (const Draws& draws : all) {
    extent.add(std::max(draws.sorted.front(), draws.median - kHistogramReach * draws.scale));
    extent.add(std::min(draws.sorted.back(), draws.median + kHistogramReach * draws.scale));
  }
  std::vector<std::vector<Spot>> outlines;
  Extent density{0, 0};
  std::int64_t outside = 0;
  std::int64_t total = 0;
  for (const Draws& draws : all) {
    outlines.push_back(histogram_outline(draws.sorted, extent, outside));
    for (const Spot& spot : outlines.back()) density.add(spot.y);
    total += std::ssize(draws.sorted);
  }
  extent.add(truth);
  Facet facet(symbol(parameter) + ": histogram", linear_axis("estimate", extent),
              linear_axis("density", density));
  facet.vertical(truth);
  for (std::size_t i = 0; i < all.size(); ++i) facet.line(outlines[i], all[i].look, 1.3);
  if (outside > 0) {
    facet.note(fmt::format("Off the scale: {} of {}.", grouped(outside), grouped(total)));
  }
  return facet;
}

Facet quantile_facet(const std::string& title, const char* subject, const std::vector<Draws>& all) {
  std::vector<std::vector<Spot>> spots;
  Extent x;
  Extent y;
  for (const Draws& draws : all) {
    spots.emplace_back();
    const auto count = static_cast<double>(draws.sorted.size());
    for (int step = -28; step <= 28; ++step) {
      const double z = step / 8.0;
      // Order statistic i, from 0, stands at the probability (i + 1/2) / count.
      const double p = (normal_cdf(z) * count - 0.5) / (count - 1);
      if (p < 0 || p > 1) continue;
      const double distance = (quantile_of(draws.sorted, p) - draws.median) / draws.scale;
      spots.back().push_back({z, std::clamp(distance, -kQuantileReach, kQuantileReach)});
      x.add(z);
      y.add(z);
      y.add(spots.back().back().y);
    }
  }
  Facet facet(title, linear_axis("normal quantile", x), linear_axis(subject, y));
  facet.diagonal();
  bool beyond = false;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto off = std::stable_partition(spots[i].begin(), spots[i].end(), [](const Spot& spot) {
      return std::abs(spot.y) < kQuantileReach;
    });
    Look hollow = all[i].look;
    hollow.hollow = true;
    facet.marks({spots[i].begin(), off}, all[i].look, 2);
    facet.marks({off, spots[i].end()}, hollow, 2);
    beyond = beyond || off != spots[i].end();
  }
  if (beyond) facet.note("Hollow marks lie beyond the scale.");
  return facet;
}

/// Adds to the plot the legend, the count of replications, and what `draw` makes of each quantity.
Plot overlaid(Plot plot, std::vector<const Point*> points, decltype(draws_of) gather,
              const auto& draw) {
  if (points.size() > kMostOverlaid) points.erase(points.begin(), points.end() - kMostOverlaid);
  const Point& largest = *points.back();
  for (std::size_t i = 0; i < points.size(); ++i) {
    plot.legend.push_back({look_of(i), sample_size(points[i]->cell().n)});
  }
  Extent counts;
  for (const std::size_t q : largest.quantities) {
    const Quantity& quantity = largest.cell().quantities[q];
    if (quantity.kind == Quantity::Kind::kTest) continue;
    std::vector<Draws> all;
    for (std::size_t i = 0; i < points.size(); ++i) {
      Draws draws = gather(*points[i], quantity.name, look_of(i));
      if (!std::isnormal(draws.scale)) continue;
      counts.add(static_cast<double>(draws.sorted.size()));
      all.push_back(std::move(draws));
    }
    if (!all.empty()) draw(plot.facets, quantity.name, all, largest.cell().truth[q]);
  }
  plot.caption = replications_text(counts) + ". " + plot.caption;
  return plot;
}

Plot distribution_plot(const Summary& summary, const Series& series,
                       std::vector<const Point*> points) {
  Plot plot{point_title(summary, series, *points.back()) + ": distribution of the estimates",
            "The vertical line of a histogram is the true value. A Q–Q plot standardises by the "
            "median and the quartiles, and normal estimates lie on its diagonal."};
  plot.id = "distribution " + summary.title(series);
  plot.in_pairs = true;
  return overlaid(std::move(plot), std::move(points), draws_of,
                  [](auto& facets, const std::string& name, const auto& all, double truth) {
                    facets.push_back(histogram_facet(name, all, truth));
                    facets.push_back(quantile_facet(symbol(name) + ": normal Q–Q",
                                                    "standardised estimate", all));
                  });
}

Plot t_plot(const Summary& summary, const Series& series, std::vector<const Point*> points) {
  Plot plot{
      point_title(summary, series, *points.back()) + ": Q–Q plot of the t statistics",
      "A t statistic is an error over its standard error. Normal intervals cover rightly where "
      "the marks lie on the diagonal: a shift shows bias, and a steeper line standard errors "
      "that are too small."};
  plot.id = "qq " + summary.title(series);
  return overlaid(std::move(plot), std::move(points), t_statistics_of,
                  [](auto& facets, const std::string& name, const auto& all, double /*truth*/) {
                    facets.push_back(quantile_facet(symbol(name), "t statistic", all));
                  });
}

}  // namespace

std::vector<Plot> distribution_plots(const Summary& summary) {
  return plots_of_featured_points(summary, distribution_plot);
}

std::vector<Plot> t_plots(const Summary& summary) {
  return plots_of_featured_points(summary, t_plot);
}

}  // namespace bundlesim::reports
