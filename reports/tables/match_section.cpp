#include <fmt/format.h>

#include <cmath>
#include <map>

#include "numerics/quantiles.hpp"
#include "reports/summary/matches.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

Entry tally_entry(const Tally& tally) {
  return {tally.compared == 0 ? "" : fmt::format("{}/{}", tally.matched, tally.compared)};
}

/// Whether some run meets one of the paper's tables with several labels or grid points.
bool has_variants(const std::vector<TableMatch>& matches) {
  std::set<std::pair<std::size_t, std::string>> seen;
  return std::ranges::any_of(matches, [&](const TableMatch& match) {
    return !seen.emplace(match.run, match.table->name).second;
  });
}

/// A row for each of the paper's tables, and a column for each run.
void add_counts(Section& section, const Summary& summary, const std::vector<TableMatch>& matches) {
  const bool several = summary.runs.size() > 1;
  std::vector<std::size_t> runs;
  for (const TableMatch& match : matches) add_once(runs, match.run);
  Panel panel{{"Table", "Design", "Estimator"}, {{"", {}}}, {}};
  std::vector<Tally> totals(runs.size());
  for (const PaperTable& table : paper_tables()) {
    Row row{{table.name, table.name.substr(0, 1),
             upper_case(table.estimator) + (table.intervals ? " intervals" : "")},
            std::vector<Entry>(runs.size())};
    bool met = false;
    for (const TableMatch& match : matches) {
      if (match.table != &table) continue;
      met = true;
      if (!match.design->departure.empty())
        row.stubs[1] = table.name.substr(0, 1) + ", reconstructed";
      const std::size_t column = add_once(runs, match.run);
      row.entries[column] = tally_entry(match.tally);
      totals[column].add(match.tally);
    }
    if (met) panel.rows.push_back(std::move(row));
  }
  Row& all = panel.rows.emplace_back(Row{{"All", "", ""}, {}, false, true});
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const std::string& name = summary.runs[runs[i]].name;
    panel.groups[0].heads.push_back(several ? name : "Matching");
    all.entries.push_back(tally_entry(totals[i]));
    section.paragraphs.push_back(fmt::format("{} of {} figures match the paper's{}.",
                                             totals[i].matched, totals[i].compared,
                                             several ? " under " + name : ""));
  }
  section.tables.push_back(settle({"", "Matching figures in each table", std::move(panel)}));
}

/// For one estimator: a row for each label and grid point, and a column for each table.
void add_variant_counts(Section& section, const Summary& summary,
                        const std::vector<TableMatch>& matches, const std::string& estimator) {
  std::vector<std::string> names;
  std::vector<std::vector<std::string>> variants;
  std::map<std::pair<std::size_t, std::string>, Tally> tallies;
  for (const TableMatch& match : matches) {
    if (match.table->estimator != estimator) continue;
    add_once(names, match.table->name);
    const std::string run = summary.runs.size() > 1 ? summary.runs[match.run].name : "";
    const std::size_t row = add_once(
        variants, {run, std::string(match.design->departure.empty() ? "" : match.design->name),
                   match.label, settings_text(match.tuning)});
    tallies[{row, match.table->name}] = match.tally;
  }
  std::ranges::sort(names);
  Panel panel{{"Run", "Design", "Label", "Grid point"}, {{"", names}, {"", {"All"}}}, {}};
  Tally most{-1, 0};
  std::string leader;
  for (std::size_t i = 0; i < variants.size(); ++i) {
    Row& row = panel.rows.emplace_back(Row{variants[i], {}});
    Tally total;
    for (const std::string& name : names) {
      row.entries.push_back(tally_entry(tallies[{i, name}]));
      total.add(tallies[{i, name}]);
    }
    row.entries.push_back(tally_entry(total));
    if (total.matched > most.matched) {
      most = total;
      leader = joined(variants[i], ", ");
    }
  }
  section.paragraphs.push_back(fmt::format("{}: at best {} of {} figures match the paper's ({}).",
                                           upper_case(estimator), most.matched, most.compared,
                                           leader));
  section.tables.push_back(
      settle({"", upper_case(estimator) + ": matching figures in each table", std::move(panel)}));
}

/// How far off the figures are that do not match, since z says only how sure that is.
void add_gaps(Section& section, const Summary& summary) {
  constexpr double kNear = 5;
  constexpr double kFar = 20;
  std::map<const Statistic*, std::vector<double>> gaps;
  for (const Series& series : summary.series) {
    for (const Point& point : series.points) {
      for (const Figure& figure : point.figures) {
        if (figure.matches() == false)
          gaps[figure.statistic].push_back(std::abs(figure.gap_percent));
      }
    }
  }
  if (gaps.empty()) return;
  Panel panel{{""}, {{"", {"figures"}}, {"Size of the gap", {"median", "largest"}}}, {}};
  std::int64_t all = 0;
  std::int64_t near = 0;
  std::int64_t far = 0;
  for (const auto& [statistic, own] : gaps) {
    all += std::ssize(own);
    near += std::ranges::count_if(own, [&](double gap) { return gap <= kNear; });
    far += std::ranges::count_if(own, [&](double gap) { return gap > kFar; });
    panel.rows.push_back({{std::string(statistic->name)},
                          {{grouped(std::ssize(own))},
                           {decimal(median_of(own), 1) + "%"},
                           {decimal(std::ranges::max(own), 1) + "%"}}});
  }
  section.tables.push_back(settle({"", "The figures that differ", std::move(panel)}));
  section.paragraphs.push_back(
      fmt::format("Of the {} that differ: {} by up to {}%, {} by up to {}%, and {} by more.", all,
                  near, kNear, all - near - far, kFar, far));
}

}  // namespace

Section match_section(const Summary& summary) {
  const std::vector<TableMatch> matches = table_matches(summary);
  Section section{"Agreement with the paper"};
  if (has_variants(matches)) {
    std::vector<std::string> estimators;
    for (const TableMatch& match : matches) add_once(estimators, match.table->estimator);
    for (const std::string& name : estimators) add_variant_counts(section, summary, matches, name);
  } else if (!matches.empty()) {
    add_counts(section, summary, matches);
    if (summary.runs.size() == 1) add_gaps(section, summary);
  }
  return section;
}

}  // namespace bundlesim::reports
