#include "applied/intake/cases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

#include "applied/intake/categories.hpp"
#include "applied/intake/codes.hpp"
#include "model/error.hpp"
#include "readers/people.hpp"

namespace bundlesim::intake {
namespace {

/// The rows that lack their person or period.
std::vector<bool> unplaced_rows(const DataTable& table, const Mapping& mapping) {
  std::vector<bool> unplaced(table.rows());
  for (const std::string& name : {mapping.person, mapping.period}) {
    if (name.empty()) continue;
    const Gaps gaps = find_gaps(table, table.at(name), mapping, Holds::kNames);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (gaps.missing[row]) unplaced[row] = true;
    }
  }
  return unplaced;
}

/// The goods of a wide file cannot all have the same columns and one column for the choice.
void refuse_long_file(const DataTable& table, const Mapping& mapping) {
  const std::vector<std::string>& first = mapping.goods[0].columns;
  const auto same = [&](const MappedIndex& good) { return good.columns == first; };
  if (first.empty() || !std::ranges::all_of(mapping.goods, same)) return;
  const std::vector<std::string> goods = mapping.good_names();
  const DataColumn* choice = mapping.choice.size() == 1 ? table.find(mapping.choice[0]) : nullptr;
  for (const DataColumn& column : table.columns) {
    GoodSet seen = 0;
    for (std::size_t row = 0; row < std::min<std::size_t>(table.rows(), 10'000); ++row) {
      const std::string_view label = column.label(row);
      const GoodSet set = parse_goods(label.empty() ? column[row] : label, goods).value_or(0);
      if (std::has_single_bit(set)) seen |= set;
    }
    if (std::popcount(seen) < 2 || &column == choice) continue;
    throw InputError(table.source,
                     fmt::format("this file seems to have a row for each good, which the column {} "
                                 "names; read it with {}",
                                 column.name, flag_text("--long", column.name)));
  }
  if (mapping.choice.size() > 1) return;
  throw InputError(table.source,
                   "every good has the same columns; if the file has a row for each good, name the "
                   "column that says which with --long COLUMN");
}

Cases wide_cases(const DataTable& table, const Mapping& mapping) {
  refuse_long_file(table, mapping);
  const std::vector<bool> unplaced = unplaced_rows(table, mapping);
  Cases cases{table.rows()};
  cases.unplaced = std::ranges::count(unplaced, true);
  if (!mapping.repeated) {
    cases.people = rows_by_person(table, mapping.person, mapping.period,
                                  "for a panel, name the period column with --period, or take the "
                                  "order in the file with --repeated; if the file has a row for "
                                  "each good, use --long",
                                  unplaced);
    return cases;
  }
  for (const PersonRow& next : rows_in_order(table, mapping.person, "", unplaced)) {
    if (next.new_person) cases.people.emplace_back();
    cases.people.back().push_back(next.row);
  }
  return cases;
}

/// The goods that each row of a long file is for. Marks in `skip` the rows of other goods.
std::vector<GoodSet> goods_of_rows(const DataTable& table, const Mapping& mapping,
                                   std::vector<bool>& skip, DataSummary& summary) {
  const DataColumn& column = table.at(mapping.long_by);
  const Categories categories(mapping);
  std::vector<GoodSet> sets(table.rows());
  std::optional<std::size_t> stranger;
  ValueCounts others;
  bool alternatives = false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (skip[row]) continue;
    const auto set = categories.of(column, row);
    skip[row] = !set;
    if (set) {
      sets[row] = *set;
      alternatives = alternatives || !std::has_single_bit(*set);
    } else {
      stranger = stranger.value_or(row);
      others.add(column, row);
    }
  }
  if (!stranger) return sets;
  // Among alternatives, one that is left out would turn its choosers into buyers of nothing.
  if (alternatives || std::ranges::count(skip, false) == 0) {
    categories.refuse(table, column, *stranger);
  }
  summary.warnings.push_back(fmt::format(
      "Rows are left out because their {} is none of the goods: {}. If such a value stands for a "
      "good or a bundle, say so, as in {}.",
      column.name, others.text(),
      flag_text("--category",
                fmt::format("{}={}", column[*stranger], goods_label(3, summary.goods)))));
  return sets;
}

/// Adds the cases of one person, whose rows are in order. Without periods, a good's second row
/// belongs to the second case.
void add_long_person(Cases& cases, const DataTable& table, const Mapping& mapping,
                     const std::vector<PersonRow>& rows, const std::vector<GoodSet>& sets) {
  const std::size_t first = cases.count;
  const std::string who = quoted_cell(table.at(mapping.person)[rows[0].row]);
  std::vector<std::size_t> seen(cases.rows_of.size());
  for (const PersonRow& next : rows) {
    const GoodSet set = sets[next.row];
    const std::size_t own =
        mapping.repeated ? first + seen[set]++ : cases.count - (next.new_period ? 0 : 1);
    cases.count = std::max(cases.count, own + 1);
    std::vector<RowNumber>& row_of = cases.rows_of[set];
    row_of.resize(cases.count, kNoRow);
    if (row_of[own] != kNoRow) {
      throw InputError(
          table.place(next.row),
          fmt::format("person {} already has {} on {} {}{}", who,
                      goods_label(set, mapping.good_names()), table.origin_word,
                      table.origin[row_of[own]],
                      mapping.period.empty()
                          ? "; for a panel, name the period column with --period, or take the "
                            "order in the file with --repeated"
                          : " for period " + quoted_cell(table.at(mapping.period)[next.row])));
    }
    row_of[own] = next.row;
  }
  for (GoodSet set = 0; set < seen.size(); ++set) {
    if (seen[set] == 0 || seen[set] == cases.count - first) continue;
    throw InputError(
        table.place(rows[0].row),
        fmt::format("person {} has {} choices, but a row for {} in only {}, so their "
                    "order does not tell which rows belong together; use --period",
                    who, cases.count - first, goods_label(set, mapping.good_names()), seen[set]));
  }
  auto& own = cases.people.emplace_back();
  for (std::size_t i = first; i < cases.count; ++i) own.push_back(i);
}

Cases long_cases(const DataTable& table, const Mapping& mapping, DataSummary& summary) {
  std::vector<bool> skip = unplaced_rows(table, mapping);
  Cases cases;
  cases.unplaced = std::ranges::count(skip, true);
  const std::vector<GoodSet> sets = goods_of_rows(table, mapping, skip, summary);
  const std::vector<PersonRow> rows = rows_in_order(table, mapping.person, mapping.period, skip);
  cases.rows_of.resize(std::size_t{1} << mapping.goods.size());
  for (auto start = rows.begin(); start != rows.end();) {
    const auto end =
        std::find_if(start + 1, rows.end(), [](const auto& r) { return r.new_person; });
    add_long_person(cases, table, mapping, {start, end}, sets);
    start = end;
  }
  std::vector<std::string> names;
  for (GoodSet set = 0; set < cases.rows_of.size(); ++set) {
    const std::string name = goods_label(set, summary.goods);
    if (cases.has_rows_of(set)) {
      cases.rows_of[set].resize(cases.count, kNoRow);
      names.push_back(name);
    } else if (std::has_single_bit(set)) {
      throw InputError(table.source, fmt::format("no row has {} as its {}", name, mapping.long_by));
    }
  }
  summary.notes.push_back(fmt::format("Joined {} rows for {} into {}, one for each person{}.",
                                      rows.size(), fmt::join(names, ", "), cases.count,
                                      cases.count > cases.people.size() ? " and period" : ""));
  return cases;
}

}  // namespace

Cases find_cases(const DataTable& table, const Mapping& mapping, DataSummary& summary) {
  return mapping.long_by.empty() ? wide_cases(table, mapping) : long_cases(table, mapping, summary);
}

}  // namespace bundlesim::intake
