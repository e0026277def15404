#include <fmt/format.h>

#include <cmath>

#include "reports/paper/notes.hpp"
#include "reports/summary/circumstances.hpp"
#include "reports/summary/contests.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// An estimator's group of columns.
struct Lane {
  const Series* series;
  std::vector<std::string> statistics{};
};

std::vector<Lane> lanes_of(const Summary& summary, const std::string& design) {
  std::vector<Lane> lanes;
  for (const Series& series : summary.series) {
    if (series.design != design) continue;
    Lane lane{&series};
    for (const char* statistic : {"MBIAS", "RMSE", "COVERAGE"}) {
      if (!parameters_with(series, statistic).empty()) lane.statistics.emplace_back(statistic);
    }
    if (!lane.statistics.empty()) lanes.push_back(std::move(lane));
  }
  return lanes;
}

const Contestant* contestant_in(const Meeting& meeting, const Lane& lane) {
  const auto found = std::ranges::find(meeting.contestants, lane.series, &Contestant::series);
  return found == meeting.contestants.end() ? nullptr : &*found;
}

void add_meeting_rows(Panel& panel, const Meeting& meeting, const std::vector<Lane>& lanes,
                      int digits) {
  std::vector<std::string> parameters;
  for (const Contestant& contestant : meeting.contestants) {
    const Point& own = *contestant.point;
    for (const std::size_t q : own.quantities) {
      const std::string& parameter = own.cell().quantities[q].name;
      if (std::isnan(own.cell().truth[q]) || has(parameters, parameter)) continue;
      parameters.push_back(parameter);
      Row row{{joined({settings_text(meeting.constants), sample_size(meeting.n)}, ", "),
               own.coefficient(parameter), fmt::format("{:.4g}", own.cell().truth[q])},
              {}};
      for (const Lane& lane : lanes) {
        const Contestant* one = contestant_in(meeting, lane);
        for (const std::string& statistic : lane.statistics) {
          const Figure* figure = one != nullptr ? one->point->find(parameter, statistic) : nullptr;
          row.entries.push_back(figure != nullptr ? measure_entry(figure->measure, digits)
                                                  : Entry{});
        }
      }
      panel.rows.push_back(std::move(row));
    }
  }
}

void add_lane_notes(Table& table, const Summary& summary, const Lane& lane,
                    const std::vector<Meeting>& meetings) {
  std::vector<std::string> remarks;
  std::int64_t failed = 0;
  for (const Meeting& meeting : meetings) {
    const Contestant* one = contestant_in(meeting, lane);
    if (one == nullptr) continue;
    failed += one->point->failed;
    if (one->best_of_grid) add_once(remarks, "at its grid's best points, which flatters it");
    const std::string kind = interval_kind(one->point->cell());
    if (has(lane.statistics, "COVERAGE") && !kind.empty()) add_once(remarks, kind + " intervals");
  }
  if (failed > 0) remarks.push_back(counted(failed, "failed fit") + " left out");
  if (remarks.empty()) return;
  table.notes.push_back(summary.label(*lane.series) + ": " + joined(remarks, "; ") + ".");
}

/// Adds the caveats of the methods whose figures the table shows.
void add_caveats(Table& table, const Series& series) {
  for (const Point& point : series.points) {
    for (const Figure& figure : point.figures) {
      if (figure.statistic->topic == Topic::kTests) continue;
      for (const std::string& note : method_notes(point.cell(), figure.statistic->topic)) {
        add_once(table.notes, note);
      }
    }
  }
}

Entry plain_entry(double value, int digits) {
  return {std::isnan(value) ? "" : decimal(value, digits)};
}

}  // namespace

Section side_by_side_section(const Summary& summary) {
  Section section{"The estimators side by side"};
  const std::vector<Meeting> meetings = meetings_of(summary);
  for (const std::string& design : summary.designs()) {
    const std::vector<Lane> lanes = lanes_of(summary, design);
    if (lanes.size() < 2) continue;
    Table table{"", design + ": bias, RMSE and coverage", {{"", "", "True"}, {}, {}}};
    Block all;
    for (const Lane& lane : lanes) {
      table.body.groups.push_back({summary.label(*lane.series), lane.statistics});
      add_lane_notes(table, summary, lane, meetings);
      all.push_back(lane.series);
    }
    for (const Meeting& meeting : meetings) {
      if (meeting.design != design) continue;
      add_meeting_rows(table.body, meeting, lanes, summary.options.digits);
    }
    for (const std::string& sentence : circumstances_of(all)) {
      if (sentence.starts_with("Constants")) table.notes.push_back(sentence);
    }
    for (const Series* series : all) add_caveats(table, *series);
    hide_repeats(table.body.rows, 1);
    table.design = design;
    table.read_across = true;
    if (!table.body.rows.empty()) section.tables.push_back(settle(std::move(table)));
  }
  return section;
}

Section records_section(const Summary& summary) {
  Section section{.title = "Which estimator holds up", .opens = true};
  const std::vector<Record> records = records_of(summary);
  if (records.empty()) return section;
  const int digits = summary.options.digits;
  Table table{
      "",
      "Each estimator's worst coverage, and its RMSE relative to the best",
      {{"", ""},
       {{"Worst coverage", {"share", "MCSE"}},
        {"Relative RMSE", {"median", "worst"}},
        {"Tried on", {"designs", "failed"}}},
       {}},
      {"Over every design, N and coefficient, whether or not the design meets the "
       "estimator's assumptions. A relative RMSE of 1 is the least of any estimator for "
       "that coefficient, design and N. The worst of many coverages is low by chance too."}};
  Table places{"", "Where each does worst", {{"", "", "Coverage", "Relative RMSE"}, {}, {}}};
  for (const Record& record : records) {
    const std::string data = record.panel ? "Panels" : "Cross-sections";
    const Measure& coverage = record.worst_coverage.measure;
    const double failed = 100.0 * static_cast<double>(record.failed) /
                          static_cast<double>(std::max<std::int64_t>(record.fits, 1));
    table.body.rows.push_back({{data, record.label},
                               {plain_entry(coverage.value, digits),
                                {bracketed(coverage.mcse, digits)},
                                plain_entry(record.median_ratio, 2),
                                plain_entry(record.worst_ratio.measure.value, 2),
                                {std::to_string(record.designs.size())},
                                {decimal(failed, 1) + "%"}}});
    places.body.rows.push_back(
        {{data, record.label, record.worst_coverage.where, record.worst_ratio.where}, {}});
  }
  for (const Series& series : summary.series) add_caveats(table, series);
  hide_repeats(table.body.rows, 1);
  hide_repeats(places.body.rows, 1);
  section.tables = {settle(std::move(table)), settle(std::move(places))};
  return section;
}

}  // namespace bundlesim::reports
