#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <map>

#include "reports/summary/matches.hpp"
#include "reports/summary/repeats.hpp"
#include "reports/summary/selection.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// A point, and the run that it comes from.
struct RunPoint {
  const Run* run;
  const Point* point;
};

/// A column shows one statistic of one parameter: at one n, or at that of its row (0).
struct FigureColumn {
  std::string parameter;
  const Statistic* statistic;
  std::int64_t n;
  bool operator==(const FigureColumn&) const = default;
};

/// Lays out the figures of a block on one topic. The points that share their stubs form a band
/// of rows: each run's figures and MCSEs, then the paper's figures, then each run's z values.
class FigureLayout {
 public:
  FigureLayout(const Summary& summary, const Block& block, Topic topic, bool mcse,
               const Repeats& repeats)
      : summary_(summary),
        topic_(topic),
        mcse_(mcse),
        repeats_(repeats),
        axes_(repeats.live(axes_of(block))) {
    for (const Series* series : block) {
      for (const Point& point : series->points) place({&summary.runs[series->run], &point});
    }
  }

  bool empty() const { return bands_.empty(); }

  Panel panel() const {
    Panel panel{{""}, {}, {}};
    panel.stub_heads.insert(panel.stub_heads.end(), axes_.begin(), axes_.end());
    panel.stub_heads.emplace_back();
    for (const auto& [parameter, columns] : groups_) {
      ColumnGroup& group = panel.groups.emplace_back(ColumnGroup{titles_.at(parameter), {}});
      for (const FigureColumn& column : columns) {
        group.heads.push_back(column.n > 0 ? sample_size(column.n)
                                           : std::string(column.statistic->name));
      }
    }
    for (const Band& band : bands_) add_band(panel.rows, band);
    return panel;
  }

 private:
  struct Band {
    std::vector<std::string> stubs;
    std::vector<RunPoint> points;
  };
  using Draw = std::function<Entry(const Figure&)>;

  void place(const RunPoint& placed) {
    const Point& point = *placed.point;
    if (repeats_.repeats(point)) return;
    const bool n_across = topic_ == Topic::kTests;
    bool shown = false;
    for (const Figure& figure : point.figures) {
      if (figure.statistic->topic != topic_) continue;
      shown = true;
      compared_ = compared_ || figure.table != nullptr;
      auto group = std::ranges::find(groups_, figure.parameter, &Group::first);
      if (group == groups_.end()) group = groups_.insert(group, {figure.parameter, {}});
      titles_.try_emplace(figure.parameter, point.coefficient(figure.parameter));
      add_once(group->second, {figure.parameter, figure.statistic, n_across ? point.cell().n : 0});
    }
    if (!shown) return;
    std::vector<std::string> stubs = axis_stubs(point, axes_);
    stubs.insert(stubs.begin(), n_across ? "" : sample_size(point.cell().n));
    const auto [position, fresh] = positions_.try_emplace(stubs, bands_.size());
    if (fresh) bands_.push_back({stubs, {}});
    bands_[position->second].points.push_back(placed);
  }

  /// The row of one run or, for null, of whichever run has an entry.
  std::vector<Entry> entries(const Band& band, const Run* run, const Draw& draw) const {
    std::vector<Entry> row;
    for (const Group& group : groups_) {
      for (const FigureColumn& column : group.second) {
        Entry& entry = row.emplace_back();
        for (const auto& [owner, point] : band.points) {
          if ((run != nullptr && owner != run) || (column.n > 0 && column.n != point->cell().n) ||
              repeats_.repeats(*point, column.parameter)) {
            continue;
          }
          const Figure* figure = point->find(column.parameter, column.statistic->name);
          if (figure != nullptr && entry.text.empty()) entry = draw(*figure);
        }
      }
    }
    return row;
  }

  void add_band(std::vector<Row>& rows, const Band& band) const {
    const std::size_t first = rows.size();
    const auto add = [&](const std::string& role, const Run* run, bool minor, const Draw& draw) {
      Row row{band.stubs, entries(band, run, draw), minor};
      if (std::ranges::all_of(row.entries, [](const Entry& e) { return e.text.empty(); })) return;
      if (rows.size() > first) row.stubs.assign(row.stubs.size(), "");
      row.stubs.push_back(role);
      rows.push_back(std::move(row));
    };
    const int digits = summary_.options.digits;
    const bool several = summary_.runs.size() > 1;
    for (const Run& run : summary_.runs) {
      add(several     ? run.name
          : compared_ ? "ours"
                      : "",
          &run, false, [&](const Figure& figure) {
            Entry entry = measure_entry(figure.measure, digits);
            entry.differs = figure.matches() == false;
            return entry;
          });
      if (!mcse_) continue;
      add(several || compared_ ? "MCSE" : "", &run, true,
          [&](const Figure& figure) { return Entry{bracketed(figure.measure.mcse, digits)}; });
    }
    add("paper", nullptr, false, [&](const Figure& figure) {
      return Entry{figure.table != nullptr ? decimal(figure.published, std::min(digits, 3)) : ""};
    });
    for (const Run& run : summary_.runs) {
      add(several ? "z, " + run.name : "z", &run, true, [](const Figure& figure) {
        return Entry{std::isnan(figure.z) ? "" : decimal(figure.z, 1)};
      });
      add(several ? "gap, " + run.name : "gap", &run, true, [](const Figure& figure) {
        return Entry{figure.matches() == false ? percent(figure.gap_percent) : ""};
      });
    }
    // Tall bands stand apart. Short ones of a grid do so only where the leading stub changes.
    if (first == 0 || rows.size() == first) return;
    const std::size_t leading = topic_ == Topic::kTests ? 1 : 0;
    rows[first].opens =
        rows.size() - first > 2 ||
        (leading + 1 < band.stubs.size() && (&band - 1)->stubs[leading] != band.stubs[leading]);
  }

  using Group = std::pair<std::string, std::vector<FigureColumn>>;
  const Summary& summary_;
  Topic topic_;
  bool mcse_;
  const Repeats& repeats_;
  std::vector<std::string> axes_;
  bool compared_ = false;
  std::vector<Group> groups_;
  std::map<std::string, std::string> titles_;
  std::vector<Band> bands_;
  std::map<std::vector<std::string>, std::size_t> positions_;
};

void add_table(std::vector<Table>& tables, const Summary& summary, const Block& block, Topic topic,
               bool mcse) {
  const Series& series = *block.front();
  // A series of differences does not hold the replications that would show a repeat.
  const bool own = std::ranges::any_of(summary.series, [&](auto& one) { return &one == &series; });
  const Repeats repeats = own && block.size() == 1 ? Repeats(series, topic) : Repeats();
  const FigureLayout layout(summary, block, topic, mcse, repeats);
  if (layout.empty()) return;
  const char* subject = topic == Topic::kEstimates   ? "estimates"
                        : topic == Topic::kIntervals ? "intervals"
                        : topic == Topic::kRejections
                            ? "share of samples in which the null is rejected"
                            : "share of samples with an effect detected";
  Table table{"", fmt::format("{}, {}: {}", series.design, series.label, subject), layout.panel(),
              repeats.notes()};
  add_block_notes(table, block, topic);
  tables.push_back(settle(std::move(table)));
}

/// Gives the table the paper's name for it, and a note on how many figures match.
void relate_to_paper(Table& table, const Summary& summary, const Block& block, Topic topic) {
  const Series& first = *block.front();
  const auto is_papers = [](const Point& point) { return point.paper != nullptr; };
  const auto point_of_paper = std::ranges::find_if(first.points, is_papers);
  if (point_of_paper == first.points.end()) return;
  const PaperDesign& design = *point_of_paper->paper;
  const PaperTable* paper = paper_table_of(&design, point_of_paper->cell(), topic);
  const auto follows_paper = [&](const Series* series) {
    const Run& run = summary.runs[series->run];
    return run.compared || !run.results->protocol.empty();
  };
  if (paper == nullptr || std::ranges::none_of(block, follows_paper)) return;
  if (std::ranges::all_of(block,
                          [&](auto* one) { return std::ranges::all_of(one->points, is_papers); })) {
    table.name = paper->name;
    table.caption = fmt::format(
        "Design {}{}, {} {}{}", paper->name[0],
        design.departure.empty() ? "" : fmt::format(" reconstructed ({})", design.departure),
        upper_case(paper->estimator), paper->intervals ? "intervals" : "estimates",
        first.label == first.estimator ? "" : ": " + first.label);
  }
  for (const Series* series : block) {
    Tally tally;
    for (const Point& point : series->points) {
      for (const Figure& figure : point.figures) {
        if (figure.table == paper) tally.add(figure);
      }
    }
    if (tally.compared == 0) continue;
    table.notes.push_back(
        fmt::format("{} of {} figures match{}.", tally.matched, tally.compared,
                    summary.runs.size() > 1 ? " under " + summary.runs[series->run].name : ""));
  }
}

}  // namespace

std::vector<Table> figure_tables(const Summary& summary) {
  std::vector<Table> tables;
  for (const Block& block : blocks_of(summary.series)) {
    for (const Topic topic : {Topic::kEstimates, Topic::kIntervals}) {
      const std::size_t before = tables.size();
      add_table(tables, summary, block, topic, shows_mcse(summary));
      if (tables.size() > before) relate_to_paper(tables.back(), summary, block, topic);
    }
  }
  if (std::ranges::none_of(tables, [](const Table& table) { return table.name.empty(); })) {
    std::ranges::stable_sort(tables, {}, &Table::name);
  }
  return tables;
}

Section paired_section(const Summary& summary) {
  Section section{"Paired comparisons"};
  for (const Block& block : blocks_of(summary.differences)) {
    for (const Topic topic :
         {Topic::kEstimates, Topic::kIntervals, Topic::kTests, Topic::kRejections}) {
      add_table(section.tables, summary, block, topic, summary.options.mcse.value_or(true));
    }
  }
  for (Table& table : section.tables) {
    table.notes.emplace_back("Each figure is a difference, on the samples that both fitted.");
  }
  return section;
}

Section detection_section(const Summary& summary) {
  Section section{"Size and power of the tests"};
  for (const Block& block : blocks_of(summary.series)) {
    for (const Topic topic : {Topic::kTests, Topic::kRejections}) {
      add_table(section.tables, summary, block, topic, shows_mcse(summary));
    }
  }
  return section;
}

}  // namespace bundlesim::reports
