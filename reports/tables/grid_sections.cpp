#include <fmt/format.h>

#include <cmath>
#include <map>

#include "model/scoring.hpp"
#include "reports/summary/ranking.hpp"
#include "reports/summary/repeats.hpp"
#include "reports/summary/setbacks.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Follows "the point with the".
std::string aim_text(const Statistic& statistic) {
  if (statistic.name == "COVERAGE") return "coverage nearest the nominal level";
  const std::string name(statistic.name);
  if (statistic.aim == Aim::kPower)
    return "greatest " + name + ", or under the null the nearest to the nominal size";
  if (statistic.aim == Aim::kTruth) return name + " nearest the true value";
  if (statistic.aim == Aim::kOne) return name + " nearest 1";
  return statistic.aim == Aim::kZero ? "smallest " + name : name + " nearest its nominal value";
}

std::string samples_text(const Ranking& ranking) {
  const Point& point = ranking.best();
  const bool by_level =
      !ranking.level_axis.empty() && ranking.statistic->topic != Topic::kEstimates;
  return joined(
      {sample_size(point.cell().n), settings_text(point.tuning.constants),
       by_level ? settings_text({{ranking.level_axis, nominal_level(point.cell())}}) : ""},
      ", ");
}

/// A sentence on the points that the rankings leave out, or "".
std::string unranked_text(const Series& series, const Statistic& statistic) {
  const auto unranked = unranked_points(series, statistic);
  if (unranked.empty()) return "";
  return fmt::format("Not ranked, since over {:g}% of their fits failed or gave no {}: {}.",
                     100 * kMostLost, statistic.needs, places_text(unranked));
}

/// A sentence on the failures among the points that are ranked, or "".
std::string ranked_failures_text(const Ranking& ranking) {
  std::int64_t most = 0;
  for (const Standing& standing : std::span(ranking.standings).subspan(1)) {
    most = std::max(most, standing.point->failed);
  }
  if (most + ranking.best().failed == 0) return "";
  return fmt::format(
      "Failed fits: {} of {} at the best point, and at most {} at another that is ranked.",
      grouped(ranking.best().failed), grouped(ranking.best().fits()), grouped(most));
}

std::string verdict_on(const Summary& summary, const Series& series, const Ranking& ranking) {
  const int digits = summary.options.digits;
  const Measure& best = ranking.standings.front().own;
  const auto close = std::ranges::count_if(ranking.standings, [](const Standing& standing) {
    return standing.ties() || !(std::abs(standing.gap.value) > 2 * standing.gap.mcse);
  });
  const std::string edges = joined(ranking.axes_at_edge(), " and ");
  return fmt::format(
      "{}: the best point is {}. At {} its RMSE for {} is {}, and the worst point's is {}. Within "
      "two MCSEs of the best: {} of the other {}.{}",
      summary.title(series), settings_text(ranking.best_options()), samples_text(ranking),
      ranking.parameter == kPooled ? "all parameters together" : symbol(ranking.parameter),
      decimal(best.value, digits), decimal(ranking.standings.back().own.value, digits), close - 1,
      counted(std::ssize(ranking.standings) - 1, "point"),
      edges.empty() ? "" : " It lies at the end of the grid in " + edges + ".");
}

void add_gap(Row& row, const Measure& gap, int digits) {
  row.entries.push_back(measure_entry(gap, digits));
  row.entries.push_back({bracketed(gap.mcse, digits)});
}

void add_ranking_notes(Table& table, const Series& series, const std::vector<Ranking>& rankings) {
  table.notes.emplace_back(
      "A gap is a point's figure less that of the best, on the same samples, and its MCSE is that "
      "of the paired difference. The best is chosen on those samples too, which flatters it.");
  if (leading(rankings)->parameter == kPooled) {
    table.notes.push_back(
        fmt::format("The RMSE of {} is the root of the mean of the parameters' MSEs.", kPooled));
  }
  if (const std::string text = unranked_text(series, *rankings.front().statistic); !text.empty()) {
    table.notes.push_back(text);
  }
  add_block_notes(table, {&series}, rankings.front().statistic->topic);
}

Table best_table(const Summary& summary, const Series& series,
                 const std::vector<Ranking>& rankings) {
  const int digits = summary.options.digits;
  const Statistic& statistic = *rankings.front().statistic;
  Panel panel{{"", "", "Best point"},
              {{"", {std::string(statistic.name)}},
               {"Next best", {"gap", "MCSE"}},
               {"Worst", {"gap", "MCSE"}}},
              {}};
  for (const Ranking& ranking : rankings) {
    Row row{{samples_text(ranking), ranking.best().coefficient(ranking.parameter),
             settings_text(ranking.best_options())},
            {measure_entry(ranking.standings.front().own, digits)}};
    add_gap(row, ranking.runner_up().gap, digits);
    add_gap(row, ranking.standings.back().gap, digits);
    panel.rows.push_back(std::move(row));
  }
  hide_repeats(panel.rows, 1);
  return {"", fmt::format("{}: the point with the {}", summary.title(series), aim_text(statistic)),
          std::move(panel)};
}

Table gap_table(const Summary& summary, const Series& series,
                const std::vector<Ranking>& rankings) {
  std::vector<std::string> parameters;
  std::map<const Point*, std::map<std::string, const Standing*>> standings;
  for (const Ranking& ranking : rankings) {
    add_once(parameters, ranking.parameter);
    for (const Standing& standing : ranking.standings) {
      standings[standing.point][ranking.parameter] = &standing;
    }
  }
  const Statistic& statistic = *rankings.front().statistic;
  // Points at the main level may repeat those at another, which have no row here.
  const bool one_level = statistic.topic == Topic::kEstimates || !std::isnan(statistic.level);
  const Repeats repeats =
      one_level && !level_axis(series).empty() ? Repeats() : Repeats(series, statistic.topic);
  const std::vector<std::string> axes = repeats.live(axes_of({&series}));
  Panel panel{axes, {}, {}};
  panel.stub_heads.insert(panel.stub_heads.begin(), "");
  for (const std::string& name : parameters) {
    panel.groups.push_back({series.points.front().coefficient(name), {"gap", "MCSE"}});
  }
  for (auto& [point, by_parameter] : standings) {
    if (repeats.repeats(*point)) continue;
    Row row{axis_stubs(*point, axes), {}};
    row.stubs.insert(row.stubs.begin(), sample_size(point->cell().n));
    for (const std::string& parameter : parameters) {
      const Standing* standing =
          repeats.repeats(*point, parameter) ? nullptr : by_parameter[parameter];
      if (standing != nullptr && !standing->ties()) {
        add_gap(row, standing->gap, summary.options.digits);
      } else {
        row.entries.insert(row.entries.end(), {{standing != nullptr ? "best" : ""}, {""}});
      }
    }
    panel.rows.push_back(std::move(row));
  }
  // The table may run over pages, so every row keeps its sample size.
  hide_repeats(panel.rows, 0);
  return {"",
          fmt::format("{}: gaps in {} from the best point", summary.title(series), statistic.name),
          std::move(panel), repeats.notes()};
}

/// Adds a table for each series that has a grid, and each statistic that ranks it.
void add_grid_tables(Section& section, const Summary& summary, decltype(best_table) make) {
  const std::vector<const Statistic*> statistics = ranked_statistics(summary);
  for (const Series& series : summary.series) {
    for (const Statistic* statistic : statistics) {
      const std::vector<Ranking> rankings = rankings_of(series, *statistic);
      if (rankings.empty()) continue;
      Table table = make(summary, series, rankings);
      add_ranking_notes(table, series, rankings);
      section.tables.push_back(settle(std::move(table)));
    }
  }
}

}  // namespace

Section best_section(const Summary& summary) {
  Section section{"Best grid points"};
  for (const Series& series : summary.series) {
    const std::vector<Ranking> rankings = rankings_of(series, statistic_named("RMSE"));
    const std::string unranked = unranked_text(series, statistic_named("RMSE"));
    if (const Ranking* ranking = leading(rankings)) {
      section.paragraphs.push_back(joined(
          {verdict_on(summary, series, *ranking), ranked_failures_text(*ranking), unranked}, " "));
    } else if (!unranked.empty()) {
      section.paragraphs.push_back(summary.title(series) +
                                   ": too few points are left to name a best. " + unranked);
    }
  }
  add_grid_tables(section, summary, best_table);
  return section;
}

Section gap_section(const Summary& summary) {
  Section section{"Every grid point against the best"};
  add_grid_tables(section, summary, gap_table);
  return section;
}

}  // namespace bundlesim::reports
