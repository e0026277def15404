#include <fmt/format.h>

#include "reports/paper/notes.hpp"
#include "reports/summary/rates.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Two columns of the overview, which appear if any row has a value for them.
struct OverviewColumn {
  const char* head;
  int digits;
  std::vector<Measure> measures{};
};

Measure measure_or_none(const Figure* figure) {
  return figure != nullptr ? figure->measure : Measure{};
}

}  // namespace

Section overview_section(const Summary& summary) {
  const int digits = summary.options.digits;
  OverviewColumn rmse{"RMSE", digits};
  OverviewColumn rate{"RATE", 2};
  OverviewColumn coverage{"COVERAGE", digits};
  Table table{"", "Accuracy at the largest sample size", {{"", "", ""}, {}, {}}};
  for (const Series& series : summary.series) {
    if (!axes_of({&series}).empty()) continue;
    const std::vector<const Point*> points = featured_points(series);
    for (const std::string& parameter : parameters_with(series, "RMSE")) {
      const Point& largest = *points.back();
      table.body.rows.push_back(
          {{summary.title(series), sample_size(largest.cell().n), largest.coefficient(parameter)},
           {}});
      rmse.measures.push_back(measure_or_none(largest.find(parameter, "RMSE")));
      rate.measures.push_back(convergence_rate(points, parameter).exponent);
      coverage.measures.push_back(measure_or_none(largest.find(parameter, "COVERAGE")));
      if (largest.failed > 0) {
        add_once(table.notes,
                 fmt::format("{}: {} of {} failed, and are left out.", summary.title(series),
                             grouped(largest.failed), counted(largest.fits(), "fit")));
      }
      if (coverage.measures.back().count == 0) continue;
      if (const double level = nominal_level(largest.cell()); level != kUsualLevel) {
        add_once(table.notes,
                 fmt::format("{}: {:g}% intervals.", summary.title(series), 100 * level));
      }
      for (const std::string& note : method_notes(largest.cell(), Topic::kIntervals)) {
        add_once(table.notes, note);
      }
    }
  }
  Section section{"At a glance"};
  if (table.body.rows.empty()) return section;
  for (const OverviewColumn* column : {&rmse, &rate, &coverage}) {
    if (std::ranges::all_of(column->measures, [](const Measure& m) { return m.count == 0; })) {
      continue;
    }
    table.body.groups.push_back({"", {column->head}});
    if (shows_mcse(summary)) table.body.groups.back().heads.emplace_back("MCSE");
    for (std::size_t i = 0; i < column->measures.size(); ++i) {
      const Measure& measure = column->measures[i];
      std::vector<Entry>& entries = table.body.rows[i].entries;
      entries.push_back(measure.count > 0 ? measure_entry(measure, column->digits) : Entry{});
      if (shows_mcse(summary)) entries.push_back({bracketed(measure.mcse, column->digits)});
    }
    if (column == &rate) {
      table.notes.emplace_back("RATE is the slope of log RMSE on log N: -0.5 for a root-N rate.");
    }
  }
  hide_repeats(table.body.rows, 2);
  section.tables.push_back(settle(std::move(table)));
  return section;
}

}  // namespace bundlesim::reports
