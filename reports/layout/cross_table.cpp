#include "reports/layout/cross_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/error.hpp"
#include "reports/layout/notes.hpp"
#include "reports/layout/request.hpp"
#include "reports/summary/warnings.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr std::size_t kMostEntries = 1'000'000;
constexpr std::size_t kLetters = 26;
/// Stands for a constant or an option that a cell does not have.
constexpr const char* kNoLevel = "–";

using ColumnPositions = std::map<LevelKey, std::size_t>;
/// For each column, its figure or null.
using RowData = std::vector<const Datum*>;

std::vector<ColumnGroup> column_groups(const ColumnPositions& positions,
                                       const std::vector<Factor>& factors) {
  if (factors.empty()) return {{"", {"Value"}}};
  std::vector<ColumnGroup> groups;
  LevelKey before;
  for (const auto& [key, position] : positions) {
    const LevelKey leading(key.begin(), key.end() - 1);
    if (groups.empty() || leading != before) {
      groups.push_back({phrase_of(leading, std::span(factors).first(leading.size())), {}});
    }
    const std::string head = phrase_of({key.back()}, std::span(factors).last(1));
    groups.back().heads.push_back(head.empty() ? kNoLevel : head);
    before = leading;
  }
  return groups;
}

/// Those that repeat the row above are left empty.
std::vector<std::string> stubs_of(const LevelKey& key, const LevelKey& above,
                                  const std::vector<Factor>& factors) {
  std::vector<std::string> stubs(key.size());
  auto i = static_cast<std::size_t>(std::ranges::mismatch(key, above).in1 - key.begin());
  for (; i < key.size(); ++i) {
    stubs[i] = key[i] < factors[i].levels.size() ? factors[i].levels[key[i]].text : kNoLevel;
  }
  return stubs;
}

/// Rivals have the same statistic of the same parameter, at the same level. Where the columns hold
/// several ways of fitting, they also have the same samples. The best is the nearest to its aim;
/// one whose distance from it rounds to the same shares the mark.
void mark_best_entries(std::vector<Entry>& entries, const RowData& data, const Crossing& crossing) {
  using enum FactorKind;
  const bool ways = std::ranges::any_of(crossing.columns, [](const Factor& factor) {
    return factor.id.kind >= kEstimator && factor.id.kind <= kRun && factor.levels.size() > 1;
  });
  std::map<std::pair<LevelKey, double>, std::vector<std::size_t>> contests;
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (data[i] == nullptr || data[i]->difference) continue;
    LevelKey contest;
    for (const Factor& factor : crossing.columns) {
      const FactorKind kind = factor.id.kind;
      if (kind > kRun || (ways && kind < kEstimator)) contest.push_back(factor.level_of(*data[i]));
    }
    const Figure& figure = *data[i]->figure;
    contests[{contest, figure.statistic->has_levels() ? data[i]->point->level(figure) : 0}]
        .push_back(i);
  }
  const auto miss = [&](std::size_t i) {
    return std::abs(data[i]->figure->measure.value - aim_of(*data[i]->point, *data[i]->figure));
  };
  for (auto& [contest, rivals] : contests) {
    if (rivals.size() < 2) continue;
    std::erase_if(rivals, [&](std::size_t i) {
      return std::isnan(miss(i)) || data[i]->point->rests_on_few(*data[i]->figure);
    });
    if (rivals.empty()) continue;
    const std::size_t best = std::ranges::min(rivals, {}, miss);
    for (const std::size_t i : rivals) {
      entries[i].best = decimal(miss(i), crossing.digits) == decimal(miss(best), crossing.digits);
    }
  }
}

void add_crossed_row(std::vector<Row>& rows, Row row, const RowData& data,
                     const Crossing& crossing) {
  Row errors{std::vector<std::string>(row.stubs.size()), {}, true};
  for (const Datum* datum : data) {
    const Measure measure = datum != nullptr ? datum->figure->measure : Measure{};
    row.entries.push_back(datum != nullptr ? measure_entry(measure, crossing.digits) : Entry{});
    errors.entries.push_back({bracketed(measure.mcse, crossing.digits)});
  }
  if (crossing.mark_best) mark_best_entries(row.entries, data, crossing);
  rows.push_back(std::move(row));
  if (crossing.mcse) rows.push_back(std::move(errors));
}

/// The factors that the user names or, if none, those of `usual` that the other side leaves.
std::vector<std::string> side_or(std::vector<std::string> side,
                                 const std::vector<std::string>& usual,
                                 const std::vector<std::string>& other) {
  if (!side.empty()) return side;
  std::ranges::copy_if(usual, std::back_inserter(side),
                       [&](const std::string& name) { return !has(other, name); });
  return side;
}

}  // namespace

Panel cross_table(const Data& data, const Crossing& crossing) {
  ColumnPositions positions;
  for (const Datum& datum : data) positions.try_emplace(key_of(datum, crossing.columns));
  std::size_t count = 0;
  for (auto& [key, position] : positions) position = count++;
  Panel table{{}, column_groups(positions, crossing.columns), {}};
  for (const Factor& factor : crossing.rows) table.stub_heads.push_back(factor.title);

  const std::map<LevelKey, Data> panels = split_by(data, crossing.panels);
  char letter = 'A';
  for (const auto& [panel, own] : panels) {
    std::map<LevelKey, RowData> rows;
    for (const Datum& datum : own) {
      RowData& row = rows.try_emplace(key_of(datum, crossing.rows), count).first->second;
      const Datum*& place = row[positions.at(key_of(datum, crossing.columns))];
      if (place != nullptr) refuse_to_combine(datum);
      place = &datum;
      if ((table.rows.size() + rows.size()) * count <= kMostEntries) continue;
      throw InputError(
          fmt::format("the table has over {} entries; select fewer, or use --format csv",
                      grouped(kMostEntries)));
    }
    // Rows that share their first stub stand apart from the next such block, if there are blocks.
    const bool blocks = std::ranges::adjacent_find(rows, [](const auto& a, const auto& b) {
                          return a.first[0] == b.first[0];
                        }) != rows.end();
    LevelKey above;
    for (const auto& [key, row_data] : rows) {
      Row row{stubs_of(key, above, crossing.rows), {}};
      if (above.empty()) {
        row.title = phrase_of(panel, crossing.panels);
        if (panels.size() > 1 && panels.size() <= kLetters) {
          row.title = joined({fmt::format("Panel {}", letter++), row.title}, ": ");
        }
      }
      row.opens = above.empty() ? !table.rows.empty() : blocks && key[0] != above[0];
      add_crossed_row(table.rows, std::move(row), row_data, crossing);
      above = key;
    }
  }
  return table;
}

Table layout_table(const Summary& summary) {
  const ReportOptions& options = summary.options;
  const Data data = data_of(summary);
  Crossing crossing{
      .rows = factors_named(summary, data, side_or(options.rows, {"design", "n"}, options.columns),
                            "--rows"),
      .columns = factors_named(summary, data, side_or(options.columns, {"statistic"}, options.rows),
                               "--columns"),
      .digits = options.digits,
      .mcse = options.mcse.value_or(options.format == ReportFormat::kText ||
                                    options.format == ReportFormat::kHtml),
      .mark_best = options.mark_best};
  std::vector<Factor> used = crossing.rows;
  used.insert(used.end(), crossing.columns.begin(), crossing.columns.end());
  OtherFactors others = factors_besides(summary, data, used);
  crossing.panels = std::move(others.varying);

  Table table{
      "", options.caption.empty() ? default_caption(summary, data, "by", used) : options.caption,
      cross_table(data, crossing)};
  table.id = Slugs().make("table " + table.caption);
  table.read_across = true;
  const auto marked = [](const Row& row) { return std::ranges::any_of(row.entries, &Entry::best); };
  if (options.mark_best && std::ranges::none_of(table.body.rows, marked)) {
    throw InputError("--mark-best",
                     "no row has two figures of which one is the better; put estimator or an "
                     "option in --columns, with a statistic such as RMSE or COVERAGE");
  }
  if (!options.notes) {
    warn_in_place_of_notes(summary);
    return table;
  }
  table.notes = layout_notes(summary, data, others.fixed);
  std::size_t placed = 0;
  for (const auto& [key, own] : split_by(data, crossing.panels)) placed += own.size();
  if (placed > data.size()) {
    table.notes.emplace_back("An estimator that lacks a panel's option is repeated in each.");
  }
  if (crossing.mcse) table.notes.emplace_back("In brackets: Monte Carlo standard error.");
  if (options.mark_best) {
    table.notes.emplace_back(
        "The best of each row is marked, however small its lead, unless many of its fits failed.");
  }
  std::ranges::move(warnings_of(summary), std::back_inserter(table.notes));
  return settle(std::move(table));
}

}  // namespace bundlesim::reports
