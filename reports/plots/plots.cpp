#include "reports/plots/plots.hpp"

#include <fmt/format.h>

#include "model/error.hpp"
#include "reports/summary/rates.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr int kPlotMargin = 12;

/// Stacks the parts of a plot from the top down.
class Sheet {
 public:
  explicit Sheet(int width) : width_(width) {}

  void text(const std::string& text, double size, std::string_view attributes) {
    const int columns = static_cast<int>(width_ / kCharacterWidth * kFontSize / size);
    for (const std::string& line : wrapped(text, columns)) {
      y_ += static_cast<int>(size) + 4;
      content_ +=
          svg_text(kPlotMargin, y_, line, fmt::format("font-size=\"{}\" {}", size, attributes));
    }
    y_ += 6;
  }

  void legend(const std::vector<KeyEntry>& entries) {
    double x = width_;
    for (const KeyEntry& entry : entries) {
      const double size =
          kSwatchWidth + 16 + display_width(printable(entry.text)) * kCharacterWidth;
      if (x + size > width_) {
        x = 0;
        y_ += kLineHeight;
      }
      content_ += svg_swatch(entry.look, kPlotMargin + x, y_ - 4) +
                  svg_text(kPlotMargin + x + kSwatchWidth + 4, y_, entry.text);
      x += size;
    }
    y_ += 6;
  }

  void row(std::span<const Facet> facets) {
    int x = kPlotMargin;
    int height = 0;
    for (const Facet& facet : facets) {
      content_ += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n", x, y_, facet.svg());
      x += Facet::kWidth;
      height = std::max(height, facet.height());
    }
    y_ += height;
  }

  /// On white, so that it can be read on a dark page too.
  std::string finish(const std::string& name) const {
    return svg_image(width_ + 2 * kPlotMargin, y_ + 6, name,
                     "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n" + content_);
  }

 private:
  int width_;
  int y_ = 4;
  std::string content_;
};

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
  return count <= 4 ? count : count % 3 == 0 && !in_pairs ? 3 : 4;
}

std::vector<Gallery> galleries_of(const Summary& summary) {
  std::vector<Gallery> galleries;
  Slugs ids;
  const auto add = [&](const char* title, std::vector<Plot> plots) {
    std::erase_if(plots, [](const Plot& plot) { return plot.facets.empty(); });
    for (Plot& plot : plots) plot.id = ids.make(plot.id);
    if (!plots.empty()) galleries.push_back({title, std::move(plots)});
  };
  add("Ours against published", agreement_plots(summary));
  add("Over the grid", grid_plots(summary));
  add("Rates of convergence", rate_plots(summary));
  add("Sampling distributions", distribution_plots(summary));
  add("Coverage of the intervals", zipper_plots(summary));
  if (!summary.options.plots.empty()) select_plots(galleries, summary.options.plots);
  return galleries;
}

std::string standalone_svg(const Plot& plot) {
  // Four abreast would be too small on a printed page.
  const std::size_t columns = plot.columns() == 4 ? 2 : plot.columns();
  Sheet sheet(static_cast<int>(columns) * Facet::kWidth);
  sheet.text(plot.title, 14, "font-weight=\"bold\"");
  sheet.legend(plot.legend);
  for (std::size_t first = 0; first < plot.facets.size(); first += columns) {
    sheet.row(std::span(plot.facets).subspan(first, std::min(columns, plot.facets.size() - first)));
  }
  sheet.text(plot.caption, kFontSize, fmt::format("fill=\"{}\"", kGrey));
  return sheet.finish(plot.title);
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
