#include "reports/plots/plots.hpp"

#include <fmt/format.h>

#include "model/error.hpp"
#include "reports/plots/factor_plot.hpp"
#include "reports/summary/rates.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// More plots of one kind than this would make a report slow to open.
constexpr std::size_t kMostShownPlots = 40;

/// Keeps the plots that have one of the names, or start with it. A whole name selects only itself.
void select_plots(std::vector<Gallery>& galleries, const std::vector<std::string>& names) {
  std::vector<std::string> ids;
  for (const Gallery& gallery : galleries) {
    for (const Plot& plot : gallery.plots) ids.push_back(plot.id);
  }
  std::set<std::string> chosen;
  for (const std::string& name : names) {
    const auto selects = [&](const std::string& id) {
      return has(ids, name) ? id == name : id.starts_with(name + '-');
    };
    if (std::ranges::none_of(ids, selects)) {
      throw InputError(
          "--plots", ids.empty() ? "these results have no plots" : unknown_name("plot", name, ids));
    }
    std::ranges::copy_if(ids, std::inserter(chosen, chosen.end()), selects);
  }
  for (Gallery& gallery : galleries) {
    std::erase_if(gallery.plots, [&](const Plot& plot) { return !chosen.contains(plot.id); });
  }
  std::erase_if(galleries, [](const Gallery& gallery) { return gallery.plots.empty(); });
}

}  // namespace

int Plot::columns() const {
  const int count = static_cast<int>(facets.size());
  if (wide()) return 1;
  return count <= 4 ? count : count % 3 == 0 && !in_pairs ? 3 : 4;
}

std::span<const Plot> Gallery::shown() const {
  return std::span(plots).first(std::min(plots.size(), kMostShownPlots));
}

std::string Gallery::omission() const {
  if (plots.size() <= kMostShownPlots) return "";
  return fmt::format(
      "These are the first {} of {} plots. For all of them, run bundlesim report with --format "
      "svg.",
      kMostShownPlots, plots.size());
}

std::vector<Gallery> galleries_of(const Summary& summary) {
  std::vector<Gallery> galleries;
  Slugs ids;
  const auto add = [&](const char* title, std::vector<Plot> plots) {
    std::erase_if(plots, [](const Plot& plot) { return plot.facets.empty(); });
    for (Plot& plot : plots) plot.id = ids.make(plot.id);
    if (!plots.empty()) galleries.push_back({title, std::move(plots)});
  };
  if (!summary.options.x.empty()) {
    add("Figure", {layout_plot(summary)});
    return galleries;
  }
  add("Ours against published", agreement_plots(summary));
  add("Size and power", power_plots(summary));
  add("Bias and variance", bandwidth_plots(summary));
  add("Over the grid", grid_plots(summary));
  add("Over all designs", nested_loop_plots(summary));
  add("Rates of convergence", rate_plots(summary));
  add("Sampling distributions", distribution_plots(summary));
  add("The t statistics", t_plots(summary));
  add("Coverage of the intervals", zipper_plots(summary));
  if (!summary.options.plots.empty()) select_plots(galleries, summary.options.plots);
  return galleries;
}

std::vector<Plot> plots_of_featured_points(const Summary& summary,
                                           Plot (*make)(const Summary&, const Series&,
                                                        std::vector<const Point*>)) {
  std::vector<Plot> plots;
  for (const Series& series : summary.series) {
    std::vector<const Point*> points = featured_points(series);
    if (points.empty()) continue;
    plots.emplace_back(make(summary, series, std::move(points))).design = series.design;
  }
  return plots;
}

std::string point_title(const Summary& summary, const Series& series, const Point& point) {
  return joined({summary.title(series), settings_text(point.tuning.all())}, ", ");
}

std::string replications_text(const Extent& counts) {
  if (counts.empty()) return "No replications";
  return count_range(std::llround(counts.low), std::llround(counts.high)) +
         (counts.high == 1 ? " replication" : " replications");
}

}  // namespace bundlesim::reports
