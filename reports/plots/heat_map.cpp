#include <fmt/format.h>

#include <map>
#include <set>

#include "reports/plots/grid.hpp"
#include "reports/summary/ranking.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The shades span at least this many MCSEs, so that noise alone makes no strong pattern.
constexpr double kLeastShadedErrors = 6;

struct Tile {
  Spot centre;
  Measure measure;
  bool best;
};

/// From pale at 0 to dark blue at 1: one hue, so that only lightness carries the value.
std::string shade(double share) {
  const auto mix = [&](int pale, int dark) { return std::lround(std::lerp(pale, dark, share)); };
  return fmt::format("#{:02x}{:02x}{:02x}", mix(240, 8), mix(247, 72), mix(252, 130));
}

void draw_tiles(Facet& facet, const std::vector<Tile>& tiles, int digits) {
  Extent values;
  Extent errors{0, 0};
  for (const Tile& tile : tiles) {
    values.add(tile.measure.value);
    errors.add(tile.measure.mcse);
  }
  const double span = std::max(values.high - values.low, kLeastShadedErrors * errors.high);
  for (const auto& [at, measure, best] : tiles) {
    const double share = span > 0 ? std::clamp((measure.value - values.low) / span, 0.0, 1.0) : 0;
    facet.tile({{at.x - 0.5, at.y - 0.5}, {at.x + 0.5, at.y + 0.5}}, shade(share),
               decimal(measure.value, digits), share > 0.62 ? kWhite : kInk);
  }
  constexpr double kInset = 0.46;
  for (const auto& [at, measure, best] : tiles) {
    if (!best) continue;
    const Spot low{at.x - kInset, at.y - kInset};
    const Spot high{at.x + kInset, at.y + kInset};
    const std::vector<Spot> frame{low, {high.x, low.y}, high, {low.x, high.y}, low};
    // In grey, the frame alone would vanish on a middle shade.
    facet.line(frame, {kWhite}, 4);
    facet.line(frame, {kVermilion}, 2);
  }
  facet.note("Largest MCSE: " + decimal(errors.high, digits) + ".");
}

/// The points that are best, or tie with the best, for each parameter.
std::set<std::pair<const Point*, std::string>> best_points(const Series& series,
                                                           const Statistic& statistic) {
  std::set<std::pair<const Point*, std::string>> best;
  for (const Ranking& ranking : rankings_of(series, statistic)) {
    for (const Standing& standing : ranking.standings) {
      if (standing.ties()) best.emplace(standing.point, ranking.parameter);
    }
  }
  return best;
}

}  // namespace

Plot heat_map(const Summary& summary, const Series& series, const Statistic& statistic,
              const std::vector<Dimension>& dimensions) {
  const Dimension& x = dimensions[0];
  const Dimension& y = dimensions[1];
  const auto best = best_points(series, statistic);
  Plot plot{
      fmt::format("{}: {} over {} and {}", summary.title(series), statistic.name, x.name, y.name),
      ""};
  plot.id = fmt::format("heat {} {}", statistic.name, summary.title(series));
  Extent counts;
  for (const std::string& parameter : parameters_with(series, statistic.name)) {
    std::map<std::pair<std::int64_t, Settings>, std::vector<Tile>> panels;
    for (const Point& point : series.points) {
      const Figure* figure = point.find(parameter, statistic.name);
      if (figure == nullptr || std::isnan(figure->measure.value)) continue;
      const Spot centre{static_cast<double>(x.position(point)),
                        static_cast<double>(y.position(point))};
      panels[{point.cell().n, settings_besides(point, {x.name, y.name})}].push_back(
          {centre, figure->measure, best.contains({&point, parameter})});
      counts.add(static_cast<double>(figure->measure.count));
    }
    for (const auto& [place, tiles] : panels) {
      Facet& facet = plot.facets.emplace_back(symbol(parameter) + ", " + sample_size(place.first),
                                              x.bands(), y.bands());
      if (!place.second.empty()) facet.note(settings_text(place.second) + ".");
      draw_tiles(facet, tiles, summary.options.digits);
    }
  }
  plot.caption = fmt::format(
      "{}. Darker is larger. The shades of a panel span its range, or {} MCSEs if that is more.",
      replications_text(counts), kLeastShadedErrors);
  if (!best.empty()) plot.legend.push_back({{kVermilion, Shape::kSquare, "", true}, "best point"});
  limit_facets(plot);
  return plot;
}

}  // namespace bundlesim::reports
