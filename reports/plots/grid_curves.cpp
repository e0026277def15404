#include <fmt/format.h>

#include <map>

#include "reports/paper/notes.hpp"
#include "reports/plots/grid.hpp"
#include "reports/plots/trace.hpp"
#include "reports/summary/rates.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The traces of one facet, by sample size.
using Traces = std::map<std::int64_t, Trace>;

bool is_numeric(const Dimension& dimension) {
  return std::ranges::all_of(
      dimension.values, [](const Value& value) { return std::holds_alternative<double>(value); });
}

/// Numbers stand at their values, on a log scale if they span much. Words get a band each.
Axis curve_axis(const Dimension& dimension) {
  Axis axis = dimension.bands();
  if (!is_numeric(dimension)) return axis;
  std::vector<Tick> ticks = std::move(axis.ticks);
  for (std::size_t i = 0; i < ticks.size(); ++i)
    ticks[i].at = std::get<double>(dimension.values[i]);
  const Extent extent{ticks.front().at, ticks.back().at};
  axis = extent.low > 0 && extent.high > 15 * extent.low
             ? log_axis(dimension.name + " (log scale)", extent)
             : linear_axis(dimension.name, extent);
  axis.ticks = std::move(ticks);
  return axis;
}

/// The largest of the series' sample sizes, as many as there are looks.
std::vector<std::int64_t> drawn_sizes(const Series& series) {
  std::vector<std::int64_t> sizes;
  for (const Point& point : series.points) add_once(sizes, point.cell().n);
  std::ranges::sort(sizes);
  if (sizes.size() > kLooks) sizes.erase(sizes.begin(), sizes.end() - kLooks);
  return sizes;
}

/// `aim` is the value that the statistic should have, or NaN.
Facet curve_facet(const std::string& title, const Axis& x, const Statistic& statistic,
                  Traces& traces, double aim) {
  Extent extent;
  extent.add(aim);
  for (auto& [n, trace] : traces) {
    std::ranges::sort(trace.measures, {}, [](const auto& measure) { return measure.first; });
    for (const auto& [at, measure] : trace.measures)
      extent.add(measure.value, kBarErrors * measure.mcse);
  }
  if (statistic.topic == Topic::kTests) extent = {0, 1};
  Facet facet(title, x, linear_axis(std::string(statistic.name), extent));
  facet.horizontal(aim);
  for (const auto& [n, trace] : traces) draw_measures(facet, trace, true);
  return facet;
}

}  // namespace

Plot grid_curves(const Summary& summary, const Series& series, const Statistic& statistic,
                 const std::vector<Dimension>& dimensions) {
  const bool test = statistic.topic == Topic::kTests;
  const Point& featured = *featured_points(series).back();
  const std::vector<std::int64_t> sizes = drawn_sizes(series);
  const double level = nominal_level(featured.cell());
  const double aim = test ? 1 - level : statistic.name == "COVERAGE" ? level : kMissing;
  Plot plot{fmt::format("{}: {} along the grid", summary.title(series), statistic.name), ""};
  plot.id = (test ? "power " : fmt::format("curves {} ", statistic.name)) + summary.title(series);
  for (std::size_t i = 0; i < sizes.size(); ++i)
    plot.legend.push_back({look_of(i), sample_size(sizes[i])});
  if (!std::isnan(aim)) plot.legend.push_back({kGuide, "nominal level"});
  Extent counts;
  std::vector<std::string> notes;
  for (const std::string& parameter : parameters_with(series, statistic.name)) {
    // A test is drawn along one dimension at every setting of the others. Any other statistic is
    // drawn along each dimension through the featured point.
    for (const Dimension& dimension : std::span(dimensions).first(test ? 1 : dimensions.size())) {
      const Axis x = curve_axis(dimension);
      const Settings through = settings_besides(featured, {dimension.name});
      std::map<Settings, Traces> panels;
      for (const Point& point : series.points) {
        const Figure* figure = point.find(parameter, statistic.name);
        const Settings held = settings_besides(point, {dimension.name});
        const std::size_t position = dimension.position(point);
        const std::size_t size = std::ranges::find(sizes, point.cell().n) - sizes.begin();
        if (figure == nullptr || figure->measure.count == 0 || position == x.ticks.size() ||
            size == sizes.size() || (!test && held != through)) {
          continue;
        }
        Trace& trace = panels[held].try_emplace(sizes[size], Trace{look_of(size)}).first->second;
        trace.measures.emplace_back(x.ticks[position].at, figure->measure);
        counts.add(static_cast<double>(figure->measure.count));
        for (const std::string& note : method_notes(point.cell(), statistic.topic))
          add_once(notes, note);
      }
      for (auto& [held, traces] : panels) {
        plot.facets.push_back(curve_facet(symbol(parameter), x, statistic, traces, aim));
        if (!held.empty()) plot.facets.back().note("At " + settings_text(held) + ".");
      }
    }
  }
  plot.caption = joined(
      {replications_text(counts) + ". Bars span two MCSEs either way.", joined(notes, " ")}, " ");
  limit_facets(plot);
  return plot;
}

}  // namespace bundlesim::reports
