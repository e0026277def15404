// The nested-loop plot of Rücker and Schwarzer. The scenarios stand in a row, ordered as loops
// within loops would meet them. Each line is a staircase of its figures, and below them each
// factor has a staircase of its levels, from which a scenario is read.
#include <utility>

#include "reports/plots/factor_plot.hpp"
#include "reports/plots/grid.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// In pixels: a factor's staircase, and that with the words above it.
constexpr double kStairHeight = 12;
constexpr double kLoopHeight = 32;
/// A narrower step has no room for a mark and an error bar.
constexpr double kLeastMarkedStep = 7;
/// A study gets the plot unasked when this many factors make its samples.
constexpr std::size_t kFewestLoops = 3;

/// A step of width 1 around each spot. It breaks where a scenario has no figure.
void draw_stairs(Facet& facet, const std::vector<Spot>& spots, const Look& look, double width) {
  std::vector<Spot> stairs;
  for (const auto& [x, y] : spots) {
    if (std::isnan(y)) continue;
    if (!stairs.empty() && stairs.back().x < x - 0.5) {
      facet.line(std::exchange(stairs, {}), look, width);
    }
    stairs.insert(stairs.end(), {{x - 0.5, y}, {x + 0.5, y}});
  }
  facet.line(stairs, look, width);
}

/// Draws the staircase of the factor at `position` in the keys, upwards from `foot`.
void draw_loop(Facet& facet, const Factor& factor, const std::vector<LevelKey>& scenarios,
               std::size_t position, double foot, double per_pixel) {
  std::set<std::size_t> levels;
  for (const LevelKey& key : scenarios) levels.insert(key[position]);
  const double rise =
      kStairHeight * per_pixel / static_cast<double>(std::max<std::size_t>(levels.size() - 1, 1));
  std::vector<Spot> spots;
  for (const LevelKey& key : scenarios) {
    const auto rank = std::distance(levels.begin(), levels.find(key[position]));
    spots.push_back({static_cast<double>(spots.size()), foot + rise * static_cast<double>(rank)});
  }
  draw_stairs(facet, spots, {kGrey}, 1);
  std::vector<std::string> texts;
  texts.reserve(levels.size());
  for (const std::size_t level : levels) {
    texts.push_back(level < factor.levels.size() ? factor.levels[level].text : "none");
  }
  const std::string words = factor.title + ": " + joined(texts, ", ");
  if (!facet.label(foot + (kStairHeight + 4) * per_pixel, words)) facet.note(words + ".");
}

}  // namespace

Facet nested_loop_facet(const std::string& title, const Data& data,
                        const std::vector<Factor>& loops, const Lines& lines, Axis y,
                        int facets_wide) {
  std::vector<LevelKey> scenarios;
  std::map<double, Data> places;
  for (auto& [key, own] : split_by(data, loops)) {
    places[static_cast<double>(scenarios.size())] = std::move(own);
    scenarios.push_back(key);
  }
  const auto count = static_cast<double>(scenarios.size());
  const double band = kLoopHeight * static_cast<double>(loops.size()) + 4;
  const Spot area{Facet::kAreaWidth + (facets_wide - 1.0) * Facet::kWidth,
                  Facet::kAreaHeight + band};
  const double per_pixel = (y.high - y.low) / Facet::kAreaHeight;
  const double floor = y.low;
  y.low -= band * per_pixel;
  Facet facet(title, {counted(std::ssize(scenarios), "scenario"), -0.5, count - 0.5}, y, area);
  facet.horizontal(floor, {"#9aa3ad"});
  draw_guides(facet, data);
  for (std::size_t i = 0; i < loops.size(); ++i) {
    draw_loop(facet, loops[i], scenarios, i,
              floor - kLoopHeight * static_cast<double>(i + 1) * per_pixel, per_pixel);
  }
  const bool marked = area.x / count >= kLeastMarkedStep;
  Extent errors{0, 0};
  for (const Trace& trace : lines.traces(places)) {
    std::vector<Spot> spots;
    for (const auto& [x, measure] : trace.measures) {
      spots.push_back({x, measure.value});
      errors.add(measure.mcse);
    }
    draw_stairs(facet, spots, trace.look, 1.3);
    if (marked) draw_measures(facet, trace, false);
  }
  if (!marked && errors.high > 0) {
    facet.note("No room for bars. Largest MCSE: " + decimal(errors.high, 3) + ".");
  }
  return facet;
}

std::vector<Plot> nested_loop_plots(const Summary& summary) {
  Data data = data_of(summary);
  std::erase_if(data, [](const Datum& datum) {
    return datum.difference || datum.figure->statistic->name != "RMSE";
  });
  if (data.empty()) return {};
  std::vector<std::string> loops;
  std::vector<std::string> lines;
  std::vector<Factor> ways;
  for (Factor& factor : factors_besides(summary, data, {}).varying) {
    if (factor.id.kind > FactorKind::kRun) continue;
    const bool samples = factor.id.kind <= FactorKind::kConstant;
    (samples ? loops : lines).push_back(long_name(factor.id));
    if (!samples) ways.push_back(std::move(factor));
  }
  if (loops.size() < kFewestLoops || Lines(data, ways).size() > kMostLooks) return {};
  Plot plot = factor_plot(summary, data, loops, lines);
  plot.id = "nested";
  limit_facets(plot);
  return {plot};
}

}  // namespace bundlesim::reports
