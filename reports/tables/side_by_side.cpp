#include <cmath>

#include "reports/layout/cross_table.hpp"
#include "reports/layout/notes.hpp"
#include "reports/layout/request.hpp"
#include "reports/summary/circumstances.hpp"
#include "reports/summary/contests.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The figures by which the estimators on one design are compared.
struct Lineup {
  Data data;
  std::map<const Point*, const Meeting*> meetings;
  std::set<const Point*> best_of_grid;
  std::vector<const Series*> series;

  void add(const Meeting& meeting, const Contestant& one) {
    for (const Figure& figure : one.point->figures) {
      const std::string_view name = figure.statistic->name;
      if ((name != "MBIAS" && name != "RMSE" && name != "COVERAGE") ||
          std::isnan(one.point->cell().truth[one.point->quantity(figure.parameter)])) {
        continue;
      }
      data.push_back({one.series, one.point, &figure});
      add_once(series, one.series);
    }
    meetings[one.point] = &meeting;
    if (one.best_of_grid) best_of_grid.insert(one.point);
  }
};

/// Down: the samples, the parameter and its true value. Across: the series and the statistic.
Crossing lineup_crossing(const Summary& summary, const Lineup& lineup, const Meeting* first) {
  Factor samples{{FactorKind::kSize, ""}, "", [&lineup, first](const Datum& datum) {
                   return static_cast<double>(lineup.meetings.at(datum.point) - first);
                 }};
  samples.find_levels(lineup.data, [&](const Datum& datum) {
    const Meeting& meeting = *lineup.meetings.at(datum.point);
    return joined({settings_text(meeting.constants), sample_size(meeting.n)}, ", ");
  });
  Factor series{{FactorKind::kEstimator, ""}, "", [&summary](const Datum& datum) {
                  return static_cast<double>(datum.series - summary.series.data());
                }};
  series.find_levels(lineup.data, [&](const Datum& datum) { return summary.label(*datum.series); });
  std::vector<Factor> named =
      factors_named(summary, lineup.data, {"parameter", "truth", "statistic"}, "");
  named[0].title = "";
  return {{samples, named[0], named[1]}, {series, named[2]}, {}, summary.options.digits};
}

}  // namespace

Section side_by_side_section(const Summary& summary) {
  Section section{"The estimators side by side"};
  const std::vector<Meeting> meetings = meetings_of(summary);
  for (const std::string& design : summary.designs()) {
    Lineup lineup;
    for (const Meeting& meeting : meetings) {
      if (meeting.design != design) continue;
      for (const Contestant& one : meeting.contestants) lineup.add(meeting, one);
    }
    if (lineup.series.size() < 2) continue;
    Table table{"", design + ": bias, RMSE and coverage",
                cross_table(lineup.data, lineup_crossing(summary, lineup, meetings.data())),
                estimator_notes(summary, lineup.data, lineup.best_of_grid)};
    for (const std::string& sentence : circumstances_of(lineup.series)) {
      if (sentence.starts_with("Constants")) table.notes.push_back(sentence);
    }
    std::ranges::move(caveats_of(lineup.data), std::back_inserter(table.notes));
    table.design = design;
    table.read_across = true;
    section.tables.push_back(settle(std::move(table)));
  }
  return section;
}

}  // namespace bundlesim::reports
