#include <fmt/format.h>

#include <cmath>

#include "reports/paper/notes.hpp"
#include "reports/summary/contests.hpp"
#include "reports/summary/setbacks.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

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
  const bool levels = std::ranges::any_of(records, [](const Record& record) {
    return record.worst_coverage.measure.count > 0 && record.worst_coverage.level != kUsualLevel;
  });
  if (levels) {
    table.body.groups[0].heads.emplace_back("level");
    table.notes.emplace_back("The worst coverage is the farthest below its own level.");
  }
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
    std::vector<Entry>& entries = table.body.rows.back().entries;
    if (levels)
      entries.insert(entries.begin() + 2, plain_entry(record.worst_coverage.level, digits));
    if (!record.unranked.empty()) {
      table.notes.push_back(fmt::format(
          "{} is not ranked, and sets no benchmark, where over {:g}% of its fits failed: {}.",
          record.label, 100 * kMostLost, first_few(record.unranked)));
    }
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
