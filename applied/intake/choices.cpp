#include "applied/intake/choices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "applied/intake/categories.hpp"
#include "model/error.hpp"

namespace bundlesim::intake {
namespace {

void refuse_second_part(const Source& source, const DataColumn& column) {
  for (const auto& entry : source.variables()) {
    if (entry.second.column != &column) continue;
    throw InputError(column.name + " holds a choice, and can play no second part");
  }
}

void read_purchases(Source& source, Choices& choices, const std::string& name) {
  const DataColumn& column = source.table.at(name);
  choices.purchases.emplace_back(source, column);
  refuse_second_part(source, column);
}

void read_categorical_choice(Source& source, Choices& choices) {
  const DataColumn& column = source.table.at(source.mapping.choice[0]);
  const Categories categories(source.mapping);
  Gaps& gaps = source.gaps(column);
  for (std::size_t row = 0; row < source.cases.count; ++row) {
    // The user may know that "Not applicable", or an empty cell, means none.
    if (categories.given(column, row)) gaps.missing[row] = false;
    if (gaps.missing[row]) continue;
    const auto set = categories.of(column, row);
    if (!set) categories.refuse(source.table, column, row);
    choices.chosen[row] = *set;
    choices.known[row] = ~GoodSet{0};
  }
  refuse_second_part(source, column);
  choices.variables.assign(source.mapping.goods.size(), &source.variable(column));
}

/// Adds the goods of the cases that choose `set`.
const Variable& add_purchases(Source& source, Choices& choices, GoodSet set) {
  const Purchases& purchases = choices.purchases.back();
  const Variable& variable = source.variable(purchases.column(), set);
  for (std::size_t i = 0; i < source.cases.count; ++i) {
    if (variable.rows[i] == kNoRow) continue;
    if (std::has_single_bit(set)) choices.known[i] |= set;
    if (purchases.chosen(variable.rows[i])) choices.chosen[i] |= set;
  }
  return variable;
}

/// With a row for none, a case must choose that or else something.
void check_row_for_none(Source& source, const Choices& choices) {
  const Purchases& purchases = choices.purchases.back();
  const Variable& none = source.variable(purchases.column(), 0);
  for (std::size_t i = 0; i < source.cases.count; ++i) {
    const auto known = [&](const auto& entry) {
      return entry.second.column != none.column || entry.second.rows[i] != kNoRow;
    };
    if (!std::ranges::all_of(source.variables(), known)) continue;
    if (purchases.chosen(none.rows[i]) == (choices.chosen[i] == 0)) continue;
    throw InputError(source.table.place(none.rows[i], purchases.column()),
                     choices.chosen[i] == 0
                         ? "no row of this choice is chosen, not even this one for none"
                         : "this row for none is chosen, and so is another of the same choice");
  }
}

void read_long_choice(Source& source, Choices& choices) {
  read_purchases(source, choices, source.mapping.choice[0]);
  for (GoodSet set = 1; set < source.cases.rows_of.size(); ++set) {
    if (!source.cases.has_rows_of(set)) continue;
    const Variable& variable = add_purchases(source, choices, set);
    if (std::has_single_bit(set)) choices.variables.push_back(&variable);
  }
  if (source.cases.has_rows_of(0)) check_row_for_none(source, choices);
}

void refuse_constant_choice(const Source& source, const Choices& choices, const Kept& kept,
                            std::size_t good) {
  const auto chooses = [&](std::size_t i) { return contains(choices.chosen[i], 1U << good); };
  const bool all = std::ranges::all_of(kept.cases, chooses);
  if (!all && std::ranges::any_of(kept.cases, chooses)) return;
  const Variable& variable = *choices.variables[good];
  ValueCounts values;
  for (const std::size_t i : kept.cases) values.add(*variable.column, variable.rows[i]);
  const DataColumn& column = *variable.column;
  std::string advice;
  if (!choices.purchases.empty() && values.size() > 1) {
    advice = fmt::format(
        "; name the value that means chosen with --chosen VALUE, or {} for this column alone",
        flag_text("--chosen", column.name + "=VALUE"));
  }
  for (std::size_t row = 0; all && !choices.purchases.empty() && row < column.size(); ++row) {
    if (!is_missing(column[row])) continue;
    const std::string mark(column[row].empty() ? "empty" : column[row]);
    advice += fmt::format(". Its rows with no value were dropped; if they mean not chosen, use {}",
                          flag_text("--valid", column.name + "=" + mark));
    break;
  }
  throw InputError(
      source.table.source,
      fmt::format("whether {} is chosen is the same in every row: {} has {}, and {} as chosen{}",
                  source.summary.goods[good], variable.name, values.text(),
                  all ? "each counts" : "none counts", advice));
}

}  // namespace

Choices read_choices(Source& source) {
  const std::vector<std::string>& names = source.mapping.choice;
  for (const ColumnCodes& codes : source.mapping.chosen) {
    if (codes.column.empty() || source.lists(names, source.table.at(codes.column))) continue;
    throw InputError(codes.column + " has a value that means chosen, but is no column of --choice");
  }
  Choices choices;
  choices.chosen.resize(source.cases.count);
  choices.known.resize(source.cases.count);
  if (source.cases.is_long()) {
    read_long_choice(source, choices);
  } else if (names.size() == 1) {
    read_categorical_choice(source, choices);
  } else {
    for (std::size_t j = 0; j < names.size(); ++j) {
      read_purchases(source, choices, names[j]);
      choices.variables.push_back(&add_purchases(source, choices, GoodSet{1} << j));
    }
  }
  return choices;
}

void review_choices(Source& source, const Choices& choices, const Kept& kept) {
  for (std::size_t j = 0; j < choices.variables.size(); ++j) {
    refuse_constant_choice(source, choices, kept, j);
  }
  for (const Purchases& purchases : choices.purchases) {
    std::vector<RowNumber> rows;
    for (const auto& entry : source.variables()) {
      if (entry.second.column != &purchases.column()) continue;
      for (const std::size_t i : kept.cases) rows.push_back(entry.second.rows[i]);
    }
    purchases.review(source, rows);
  }
}

}  // namespace bundlesim::intake
