#include <fmt/format.h>

#include <set>

#include "reports/plots/plots.hpp"
#include "reports/plots/trace.hpp"
#include "reports/summary/rates.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr Look kCubeRootGuide{kGrey, Shape::kLine, "1.5 2.5"};

/// A series at the tuning that stands for it.
struct Contender {
  std::string name;
  std::vector<const Point*> points;
};

struct RateTrace {
  std::string name;
  Trace trace;
  Rate rate;

  Spot fitted(double n) const {
    return {n, std::exp(rate.intercept) * std::pow(n, rate.exponent.value)};
  }
};

std::vector<RateTrace> rate_traces(std::span<const Contender> contenders,
                                   const std::string& parameter) {
  std::vector<RateTrace> traces;
  for (std::size_t i = 0; i < contenders.size(); ++i) {
    RateTrace one{contenders[i].name,
                  {look_of(i).solid()},
                  convergence_rate(contenders[i].points, parameter)};
    if (!std::isfinite(one.rate.exponent.value)) continue;
    for (const Point* point : contenders[i].points) {
      const Figure* figure = point->find(parameter, "RMSE");
      if (figure == nullptr || !(figure->measure.value > 0)) continue;
      one.trace.measures.emplace_back(point->cell().n, figure->measure);
    }
    traces.push_back(std::move(one));
  }
  return traces;
}

Facet rate_facet(const std::string& parameter, const std::vector<RateTrace>& traces,
                 Extent& counts) {
  std::set<double> sizes;
  Extent rmse;
  for (const RateTrace& one : traces) {
    for (const auto& [n, measure] : one.trace.measures) {
      sizes.insert(n);
      rmse.add(measure.value, std::min(kBarErrors * measure.mcse, measure.value / 2));
      counts.add(static_cast<double>(measure.count));
    }
  }
  // The guides start where the first fitted line does.
  const Spot start = traces.front().fitted(*sizes.begin());
  const auto guide_end = [&](double exponent) {
    return Spot{*sizes.rbegin(), start.y * std::pow(*sizes.rbegin() / start.x, exponent)};
  };
  rmse.add(guide_end(-1.0 / 2).y);
  rmse.add(guide_end(-1.0 / 3).y);
  Axis x = log_axis("N (log scale)", {*sizes.begin(), *sizes.rbegin()});
  x.ticks.clear();
  for (const double n : sizes) x.ticks.push_back({n, fmt::format("{}", n)});
  Facet facet(symbol(parameter), x, log_axis("RMSE (log scale)", rmse));
  facet.line({start, guide_end(-1.0 / 2)}, kGuide, 1);
  facet.line({start, guide_end(-1.0 / 3)}, kCubeRootGuide, 1.2);
  for (const RateTrace& one : traces) {
    const auto& measures = one.trace.measures;
    facet.line({one.fitted(measures.front().first), one.fitted(measures.back().first)},
               one.trace.look);
    draw_measures(facet, one.trace, false);
    facet.key(
        {one.trace.look, fmt::format("{}: {} {}", one.name, decimal(one.rate.exponent.value, 2),
                                     bracketed(one.rate.exponent.mcse, 2))});
  }
  return facet;
}

Plot rate_plot(const std::string& design, std::span<const Contender> contenders,
               const std::vector<std::string>& parameters) {
  Plot plot{design + ": RMSE against N",
            "",
            {{kGuide, "slope of N^(−1/2)"}, {kCubeRootGuide, "slope of N^(−1/3)"}},
            {},
            "rate " + design};
  Extent counts;
  for (const std::string& parameter : parameters) {
    const std::vector<RateTrace> traces = rate_traces(contenders, parameter);
    if (!traces.empty()) plot.facets.push_back(rate_facet(parameter, traces, counts));
  }
  plot.caption = replications_text(counts) +
                 ". Bars span two MCSEs either way. Solid lines are least-squares fits; below each "
                 "panel are their slopes, with the MCSE in brackets.";
  return plot;
}

}  // namespace

std::vector<Plot> rate_plots(const Summary& summary) {
  std::vector<Plot> plots;
  for (const std::string& design : summary.designs()) {
    std::vector<Contender> contenders;
    std::vector<std::string> parameters;
    for (const Series& series : summary.series) {
      if (series.design != design) continue;
      std::vector<const Point*> points = featured_points(series);
      if (points.size() < 2) continue;
      contenders.push_back(
          {joined({summary.label(series), settings_text(points[0]->tuning.all())}, ", "), points});
      for (const std::string& name : parameters_with(series, "RMSE")) add_once(parameters, name);
    }
    for (std::size_t first = 0; first < contenders.size(); first += kLooks) {
      const std::size_t count = std::min(kLooks, contenders.size() - first);
      plots.push_back(rate_plot(design, std::span(contenders).subspan(first, count), parameters));
      plots.back().design = design;
    }
  }
  return plots;
}

}  // namespace bundlesim::reports
