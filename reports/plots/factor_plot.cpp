#include "reports/plots/factor_plot.hpp"

#include <fmt/format.h>

#include "model/error.hpp"
#include "reports/layout/notes.hpp"
#include "reports/layout/request.hpp"
#include "reports/plots/grid.hpp"
#include "reports/plots/sheet.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The characters of a facet's title. A longer one goes below the axes.
constexpr int kTitleColumns = static_cast<int>(Facet::kAreaWidth / kCharacterWidth);

/// Facets of one statistic and one parameter share their vertical axis.
Axis shared_axis(const Data& all, const Data& own, const Factor& statistic) {
  std::set<std::pair<const Statistic*, std::string>> subjects;
  std::set<std::size_t> levels;
  for (const Datum& datum : own) {
    subjects.emplace(datum.figure->statistic, datum.figure->parameter);
    levels.insert(statistic.level_of(datum));
  }
  Data alike;
  std::ranges::copy_if(all, std::back_inserter(alike), [&](const Datum& datum) {
    return subjects.contains({datum.figure->statistic, datum.figure->parameter});
  });
  return figure_axis(levels.size() == 1 ? statistic.levels[*levels.begin()].text : "", alike);
}

std::vector<Factor> both(std::vector<Factor> first, const std::vector<Factor>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Takes out, and names, the estimators on designs that have no place on the axis: those without
/// the constant, and those without the option that share a facet with none that has it.
std::vector<std::string> drop_unplaced(std::map<LevelKey, Data>& panels, const Factor& x,
                                       const Summary& summary) {
  std::vector<std::string> dropped;
  const auto lacks = [&](const Datum& datum) { return x.level_of(datum) == x.levels.size(); };
  for (auto& [key, own] : panels) {
    if (x.id.kind == FactorKind::kOption && !std::ranges::all_of(own, lacks)) continue;
    std::erase_if(own, [&](const Datum& datum) {
      if (lacks(datum)) add_once(dropped, summary.title(*datum.series));
      return lacks(datum);
    });
  }
  std::erase_if(panels, [](const auto& panel) { return panel.second.empty(); });
  return dropped;
}

}  // namespace

Plot factor_plot(const Summary& summary, const Data& data, const std::vector<std::string>& x,
                 const std::vector<std::string>& lines) {
  const std::vector<Factor> across = factors_named(summary, data, x, "--x");
  const std::vector<Factor> by_line = factors_named(summary, data, lines, "--lines");
  const std::vector<Factor> by_panel =
      factors_besides(summary, data, both(across, by_line)).varying;
  std::map<LevelKey, Data> panels = split_by(data, by_panel);
  const auto dropped =
      x.size() == 1 ? drop_unplaced(panels, across[0], summary) : std::vector<std::string>();
  Data drawn;
  Extent counts;
  for (const auto& [key, own] : panels) drawn.insert(drawn.end(), own.begin(), own.end());
  for (const Datum& datum : drawn) counts.add(static_cast<double>(datum.figure->measure.count));
  const bool bars = !asks_for_figure(summary.options) || summary.options.mcse != false;
  const Lines looks(drawn, by_line, bars);
  if (looks.size() > kMostLooks) {
    throw InputError("--lines", fmt::format("{} lines cannot be told apart, only {}; select fewer, "
                                            "or leave a factor to make panels",
                                            looks.size(), kMostLooks));
  }
  Plot plot{default_caption(summary, data, "against", across),
            replications_text(counts) + (bars ? ". Bars span two MCSEs either way." : "."),
            looks.legend()};
  if (x.size() > 1)
    plot.caption += " The steps below give each scenario's levels, the first lowest.";
  if (!dropped.empty()) {
    plot.caption +=
        fmt::format(" Not drawn, for want of {}: {}.", across[0].title, joined(dropped, "; "));
  }
  const Factor statistic = factor_of(summary, data, fixed_factors().back());
  // The statistic, which comes last, is on the axis.
  const bool by_statistic = !by_panel.empty() && by_panel.back().id == statistic.id;
  const auto titled = std::span(by_panel).first(by_panel.size() - (by_statistic ? 1 : 0));
  const int wide = std::min(facets_across(summary.options.width.value_or(kTextWidth)), 2);
  for (const auto& [key, own] : panels) {
    const std::string words = phrase_of(key, titled);
    const bool fits = display_width(printable(words)) <= kTitleColumns * (x.size() > 1 ? wide : 1);
    const std::string title = fits ? words : phrase_of(key, titled.first(1));
    const Axis y = shared_axis(drawn, own, statistic);
    plot.facets.push_back(x.size() == 1 ? curve_facet(title, own, across[0], looks, y)
                                        : nested_loop_facet(title, own, across, looks, y, wide));
    if (!fits) plot.facets.back().note(words + ".");
  }
  return plot;
}

Plot layout_plot(const Summary& summary) {
  const ReportOptions& options = summary.options;
  const Data data = data_of(summary);
  std::vector<std::string> lines = options.lines;
  if (lines.empty() && !has(options.x, "estimator")) lines = {"estimator"};
  const std::vector<Factor> used = both(factors_named(summary, data, options.x, "--x"),
                                        factors_named(summary, data, lines, "--lines"));
  const OtherFactors others = factors_besides(summary, data, used);
  if (const std::size_t count = split_by(data, others.varying).size(); count > kMostFacets) {
    std::vector<std::string> names;
    names.reserve(others.varying.size());
    for (const Factor& factor : others.varying) names.push_back(factor.id.name);
    throw InputError(
        "--x", fmt::format("the factors that are left out ({}) make {} panels, and a figure holds "
                           "{}; select fewer, or name them in --x or --lines",
                           joined(names, ", "), count, kMostFacets));
  }
  const std::vector<Factor> all = both(used, others.varying);
  std::set<LevelKey> places;
  for (const Datum& datum : data) {
    if (!places.insert(key_of(datum, all)).second) refuse_to_combine(datum);
  }
  Plot plot = factor_plot(summary, data, options.x, lines);
  plot.caption += " " + joined(layout_notes(summary, data, others.fixed), " ");
  plot.id = "figure " + plot.title;
  return plot;
}

}  // namespace bundlesim::reports
