#include "readers/people.hpp"

#include <fmt/format.h>

#include <boost/sort/pdqsort/pdqsort.hpp>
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

std::uint64_t opening_bytes(std::string_view text) {
  std::uint64_t bytes = 0;
  for (std::size_t k = 0; k < sizeof bytes; ++k) {
    bytes = bytes << 8 | (k < text.size() ? static_cast<unsigned char>(text[k]) : 0U);
  }
  return bytes;
}

}  // namespace

std::vector<PersonRow> rows_in_order(const DataTable& table, const std::string& person,
                                     const std::string& period, const std::vector<bool>& skip) {
  const DataColumn& who = table.at(person);
  const DataColumn* when = period.empty() ? nullptr : &table.at(period);
  const auto keys = when != nullptr ? period_keys(*when) : std::vector<PeriodKey>();
  const auto key_of = [&](std::size_t row) { return keys.empty() ? PeriodKey() : keys[row]; };
  // A name's first bytes, as one number, decide most comparisons without a look at the table.
  std::vector<std::pair<std::uint64_t, std::size_t>> order;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (who.missing(row) || (when != nullptr && when->missing(row))) continue;
    if (skip.empty() || !skip[row]) order.emplace_back(opening_bytes(who[row]), row);
  }
  boost::sort::pdqsort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    if (a.first != b.first) return a.first < b.first;
    return std::tuple(who[a.second], key_of(a.second), a.second) <
           std::tuple(who[b.second], key_of(b.second), b.second);
  });
  std::vector<PersonRow> rows(order.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].row = order[i].second;
    rows[i].new_person = i == 0 || who[rows[i].row] != who[rows[i - 1].row];
    rows[i].new_period = rows[i].new_person || key_of(rows[i].row) != key_of(rows[i - 1].row);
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
