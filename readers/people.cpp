#include "readers/people.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <compare>
#include <map>
#include <tuple>
#include <utility>

#include "model/error.hpp"
#include "readers/cells.hpp"

namespace bundlesim {
namespace {

/// Numbers come first, by value, and then text.
struct PeriodKey {
  std::string_view text{};
  double number = 0;
  /// The part after the point, where it counts the months or weeks of a year.
  double part = 0;

  auto operator<=>(const PeriodKey&) const = default;
};

/// Periods such as 2019.1 and 2019.10 show that the point is no decimal mark.
std::vector<PeriodKey> period_keys(const DataColumn& column) {
  std::vector<PeriodKey> by_value(column.size());
  std::vector<PeriodKey> by_parts(column.size());
  std::map<PeriodKey, PeriodKey> parts_of_value;
  bool dotted = false;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const std::string_view cell = column[row];
    const auto number = parse_number(cell, DecimalMark::kPoint);
    by_parts[row] = by_value[row] = number ? PeriodKey{"", *number} : PeriodKey{cell};
    const std::size_t point = cell.find('.');
    if (!number || point == std::string_view::npos) continue;
    const auto whole = parse_number(cell.substr(0, point), DecimalMark::kPoint);
    const auto part = parse_number(cell.substr(point + 1), DecimalMark::kPoint);
    if (whole && part) by_parts[row] = {"", *whole, *part};
    if (parts_of_value.emplace(by_value[row], by_parts[row]).first->second != by_parts[row]) {
      dotted = true;
    }
  }
  return dotted ? by_parts : by_value;
}

}  // namespace

std::vector<PersonRow> rows_in_order(const DataTable& table, const std::string& person,
                                     const std::string& period, const std::vector<bool>& skip) {
  const DataColumn& who = table.at(person);
  const DataColumn* when = period.empty() ? nullptr : &table.at(period);
  const auto keys = when != nullptr ? period_keys(*when) : std::vector<PeriodKey>(table.rows());
  std::vector<PersonRow> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (who.missing(row) || (when != nullptr && when->missing(row))) continue;
    if (skip.empty() || !skip[row]) rows.push_back({row});
  }
  const auto key = [&](const PersonRow& r) { return std::tuple(who[r.row], keys[r.row], r.row); };
  std::sort(rows.begin(), rows.end(),
            [&](const auto& a, const auto& b) { return key(a) < key(b); });
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].new_person = i == 0 || who[rows[i].row] != who[rows[i - 1].row];
    rows[i].new_period = rows[i].new_person || keys[rows[i].row] != keys[rows[i - 1].row];
  }
  return rows;
}

std::vector<std::vector<std::size_t>> rows_by_person(const DataTable& table,
                                                     const std::string& person,
                                                     const std::string& period,
                                                     const std::string& advice,
                                                     const std::vector<bool>& skip) {
  std::vector<std::vector<std::size_t>> people;
  if (person.empty()) {
    people.reserve(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) people.push_back({row});
    return people;
  }
  for (const PersonRow& next : rows_in_order(table, person, period, skip)) {
    if (next.new_person) people.emplace_back();
    if (!next.new_period) {
      throw InputError(
          table.place(next.row),
          fmt::format("person {} is already on {} {}{}", quoted_cell(table.at(person)[next.row]),
                      table.origin_word, table.origin[people.back().back()],
                      period.empty() ? "; " + advice
                                     : " for period " + quoted_cell(table.at(period)[next.row])));
    }
    people.back().push_back(next.row);
  }
  return people;
}

}  // namespace bundlesim
