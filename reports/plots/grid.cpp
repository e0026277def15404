#include "reports/plots/grid.hpp"

#include <fmt/format.h>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Those that the user names, or else the ones by which a grid is judged.
bool is_plotted(const Summary& summary, const Statistic& statistic) {
  return !summary.options.statistics.empty() || statistic.name == "RMSE" ||
         statistic.name == "COVERAGE" || statistic.topic == Topic::kTests;
}

}  // namespace

std::size_t Dimension::position(const Point& point) const {
  const Settings settings = point.tuning.all();
  const auto setting = std::ranges::find(settings, name, &Settings::value_type::first);
  if (setting == settings.end()) return values.size();
  return std::ranges::find(values, setting->second) - values.begin();
}

Axis Dimension::bands() const {
  std::vector<std::string> names;
  names.reserve(values.size());
  for (const Value& value : values) names.push_back(to_text(value));
  return category_axis(name, names);
}

std::vector<Dimension> dimensions_of(const Series& series) {
  std::vector<std::string> names;
  std::vector<Dimension> dimensions;
  for (const Point& point : series.points) {
    for (const auto& [name, value] : point.tuning.all()) {
      const std::size_t at = add_once(names, name);
      if (at == dimensions.size()) dimensions.push_back({name, {}});
      add_once(dimensions[at].values, value);
    }
  }
  std::erase_if(dimensions, [](const Dimension& one) { return one.values.size() < 2; });
  std::ranges::stable_sort(dimensions, {},
                           [](const Dimension& one) { return -std::ssize(one.values); });
  for (Dimension& one : dimensions) {
    std::ranges::stable_sort(one.values, {}, [](const Value& value) {
      return std::holds_alternative<double>(value) ? std::get<double>(value) : INFINITY;
    });
  }
  return dimensions;
}

Settings settings_besides(const Point& point, const std::vector<std::string>& names) {
  Settings settings = point.tuning.all();
  std::erase_if(settings, [&](const auto& setting) { return has(names, setting.first); });
  return settings;
}

void limit_facets(Plot& plot) {
  if (plot.facets.size() <= kMostFacets) return;
  plot.caption += fmt::format(" These are the last {} of {} panels; the tables have every figure.",
                              kMostFacets, plot.facets.size());
  plot.facets.erase(plot.facets.begin(), plot.facets.end() - kMostFacets);
}

std::vector<Plot> grid_plots(const Summary& summary) {
  std::vector<Plot> plots;
  for (const Series& series : summary.series) {
    const std::vector<Dimension> dimensions = dimensions_of(series);
    if (dimensions.empty()) continue;
    for (const Statistic& statistic : all_statistics()) {
      if (!is_plotted(summary, statistic) || parameters_with(series, statistic.name).empty())
        continue;
      if (dimensions.size() > 1 && statistic.topic != Topic::kTests) {
        plots.emplace_back(heat_map(summary, series, statistic, dimensions)).design = series.design;
      }
      plots.emplace_back(grid_curves(summary, series, statistic, dimensions)).design =
          series.design;
    }
  }
  // Where a study has tests, their power is what it asks about.
  std::stable_partition(plots.begin(), plots.end(),
                        [](const Plot& plot) { return plot.id.starts_with("power"); });
  return plots;
}

}  // namespace bundlesim::reports
