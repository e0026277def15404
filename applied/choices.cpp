#include "applied/choices.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/error.hpp"
#include "model/fit.hpp"
#include "readers/numbers.hpp"

namespace bundlesim {
namespace {

/// 0/1, yes/no or a quantity. A value label of yes or no outranks its code, often 1 or 2.
std::vector<double> read_purchases(const DataTable& table, const DataColumn& column,
                                   const Mapping& mapping, GoodSet good) {
  std::vector<double> values = read_numbers(table, column, mapping.decimal);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (const auto yes = parse_yes_no(column.label(row))) values[row] = *yes ? 1 : 0;
    if (values[row] < 0) {
      throw InputError(table.place(row, column),
                       fmt::format("{} is no choice; use 0/1, yes/no or a quantity, and NA for a "
                                   "missing value",
                                   quoted_cell(column[row])));
    }
    if (values[row] > 0) values[row] = good;
  }
  return values;
}

bool same_category(std::string_view a, std::string_view b) {
  if (same_word(a, b)) return true;
  // 1 and 1.0 are one code, but 01 and 1 may be two.
  const auto number = parse_number(a, DecimalMark::kPoint);
  const bool has_point = a.find('.') != a.npos || b.find('.') != b.npos;
  return has_point && number && number == parse_number(b, DecimalMark::kPoint);
}

std::vector<double> read_categories(const DataTable& table, const DataColumn& column,
                                    const Mapping& mapping) {
  const std::vector<std::string> goods = mapping.good_names();
  const std::string rule = fmt::format("none, {}, or several joined by +", fmt::join(goods, ", "));
  std::vector<std::pair<std::string, GoodSet>> given;
  for (const auto& [value, meaning] : mapping.categories) {
    const auto set = parse_goods(meaning, goods);
    if (!set) throw InputError("category " + value, fmt::format("'{}' is not {}", meaning, rule));
    for (const auto& earlier : given) {
      if (same_category(earlier.first, value)) throw InputError("category " + value, "given twice");
    }
    given.emplace_back(value, *set);
  }

  const auto read = [&](std::size_t row) -> double {
    const std::string_view label = column.label(row);
    for (const auto& [value, set] : given) {
      if (same_category(value, column[row]) || (!label.empty() && same_word(value, label))) {
        return set;
      }
    }
    if (const auto set = parse_goods(label.empty() ? column[row] : label, goods)) return *set;
    if (is_missing(column[row])) return kMissing;
    throw InputError(table.place(row, column),
                     fmt::format("{0} is not {1}; say what it stands for, as in --category {0}={2}",
                                 quoted_cell(column[row]), rule, goods[0]));
  };
  std::vector<double> values(table.rows());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = read(row);
  return values;
}

}  // namespace

std::vector<double> read_choice_column(const DataTable& table, const Mapping& mapping,
                                       std::size_t position) {
  const DataColumn& column = table.at(mapping.choice[position]);
  if (mapping.choice.size() == 1) return read_categories(table, column, mapping);
  return read_purchases(table, column, mapping, GoodSet{1} << position);
}

}  // namespace bundlesim
