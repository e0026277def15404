#include <fmt/format.h>

#include <map>

#include "reports/layout/notes.hpp"
#include "reports/plots/factor_plot.hpp"
#include "reports/plots/grid.hpp"
#include "reports/summary/rates.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// At the largest of the series' sample sizes, as many as there are looks.
Data grid_data(const Series& series, const Statistic& statistic) {
  std::set<std::int64_t> sizes;
  for (const Point& point : series.points) sizes.insert(point.cell().n);
  while (sizes.size() > kLooks) sizes.erase(sizes.begin());
  Data data;
  for (const Point& point : series.points) {
    for (const Figure& figure : point.figures) {
      if (figure.statistic == &statistic && figure.measure.count > 0 &&
          sizes.contains(point.cell().n)) {
        data.push_back({&series, &point, &figure});
      }
    }
  }
  return data;
}

}  // namespace

Plot grid_curves(const Summary& summary, const Series& series, const Statistic& statistic,
                 const std::vector<Dimension>& dimensions) {
  const bool test = statistic.topic == Topic::kTests;
  const Point& featured = *featured_points(series).back();
  const Data data = grid_data(series, statistic);
  const Lines lines(data, {factor_of(summary, data, {FactorKind::kSize, "n"})});
  Plot plot{fmt::format("{}: {} along the grid", summary.title(series), statistic.name), "",
            lines.legend()};
  plot.id = (test ? "power " : fmt::format("curves {} ", statistic.name)) + summary.title(series);
  Extent counts;
  for (const std::string& parameter : parameters_with(series, statistic.name)) {
    // A test is drawn along one dimension at every setting of the others. Any other statistic is
    // drawn along each dimension through the featured point.
    for (const Dimension& dimension : std::span(dimensions).first(test ? 1 : dimensions.size())) {
      const bool constant = !setting_text(featured.tuning.constants, dimension.name).empty();
      const Factor x = factor_of(
          summary, data, {constant ? FactorKind::kConstant : FactorKind::kOption, dimension.name});
      const Settings through = settings_besides(featured, {dimension.name});
      std::map<Settings, Data> panels;
      for (const Datum& datum : data) {
        const Settings held = settings_besides(*datum.point, {dimension.name});
        if (datum.figure->parameter != parameter || !x.value(datum) || (!test && held != through)) {
          continue;
        }
        panels[held].push_back(datum);
        counts.add(static_cast<double>(datum.figure->measure.count));
      }
      for (const auto& [held, own] : panels) {
        plot.facets.push_back(curve_facet(symbol(parameter), own, x, lines,
                                          figure_axis(std::string(statistic.name), own)));
        if (!held.empty()) plot.facets.back().note("At " + settings_text(held) + ".");
      }
    }
  }
  plot.caption = joined({replications_text(counts) + ". Bars span two MCSEs either way.",
                         joined(caveats_of(data), " ")},
                        " ");
  limit_facets(plot);
  return plot;
}

}  // namespace bundlesim::reports
