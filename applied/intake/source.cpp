#include "applied/intake/source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/error.hpp"
#include "readers/numbers.hpp"

namespace bundlesim::intake {

Source::Source(const DataTable& file, const Mapping& parts, DataSummary& findings)
    : table(file), mapping(parts), summary(findings), cases(find_cases(file, parts, findings)) {}

Gaps& Source::gaps(const DataColumn& column, Holds holds) {
  if (const auto known = gaps_.find(&column); known != gaps_.end()) return known->second;
  Gaps& found = gaps_[&column] = find_gaps(table, column, mapping, holds);
  summary.warnings.insert(summary.warnings.end(), found.warnings.begin(), found.warnings.end());
  return found;
}

/// A row may leave the value to the others. The row for none often has zeros, and has no say.
RowNumber Source::agreed_row(const DataColumn& column, const Gaps& found, std::size_t which) const {
  RowNumber first = kNoRow;
  for (GoodSet set = 1; set < cases.rows_of.size(); ++set) {
    const RowNumber row = cases.has_rows_of(set) ? cases.rows_of[set][which] : kNoRow;
    if (row == kNoRow || found.missing[row]) continue;
    if (first == kNoRow) first = row;
    if (column[row] == column[first]) continue;
    const auto number = parse_number(column[row], found.mark);
    if (number && number == parse_number(column[first], found.mark)) continue;
    throw InputError(table.place(row, column),
                     fmt::format("{} differs from {} on {} {}, in the same choice; only a column "
                                 "of --good may differ between the goods",
                                 quoted_cell(column[row]), quoted_cell(column[first]),
                                 table.origin_word, table.origin[first]));
  }
  return first;
}

const Variable& Source::variable(const DataColumn& column, GoodSet owner, Holds holds) {
  if (owner != kPerson && !cases.has_rows_of(owner)) owner = kPerson;
  const auto [entry, is_new] = variables_.try_emplace({&column, owner});
  Variable& made = entry->second;
  if (!is_new) return made;
  const Gaps& found = gaps(column, holds);
  made.column = &column;
  made.name = column.name;
  if (owner != kPerson) made.name += " of " + goods_label(owner, summary.goods);
  made.rows.resize(cases.count);
  for (std::size_t i = 0; i < cases.count; ++i) {
    const RowNumber row = !cases.is_long()   ? static_cast<RowNumber>(i)
                          : owner == kPerson ? agreed_row(column, found, i)
                                             : cases.rows_of[owner][i];
    made.rows[i] = row == kNoRow || found.missing[row] ? kNoRow : row;
  }
  return made;
}

const std::vector<double>& Source::numbers(const DataColumn& column) {
  if (const auto known = numbers_.find(&column); known != numbers_.end()) return known->second;
  const Gaps& found = gaps(column);
  try {
    return numbers_[&column] = read_numbers(table, column, found.mark, found.missing);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}, or declare its code with --missing. For a regressor whose "
                    "values are categories, use {}",
                    error.what(), flag_text("--categorical", column.name)));
  }
}

std::vector<double> Source::numbers(const Variable& variable, const Kept& kept) {
  const std::vector<double>& all = numbers(*variable.column);
  std::vector<double> values(kept.cases.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = all[variable.rows[kept.cases[i]]];
  return values;
}

bool Source::lists(const std::vector<std::string>& names, const DataColumn& column) const {
  return std::ranges::any_of(names, [&](const auto& name) { return table.find(name) == &column; });
}

std::vector<std::string> Source::code_notes() const {
  std::vector<std::string> notes;
  for (const auto& entry : gaps_) {
    if (!entry.second.note.empty()) notes.push_back(entry.second.note);
  }
  return notes;
}

}  // namespace bundlesim::intake
