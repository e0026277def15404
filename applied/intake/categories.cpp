#include "applied/intake/categories.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "applied/intake/codes.hpp"
#include "model/error.hpp"

namespace bundlesim::intake {
namespace {

bool same_category(std::string_view a, std::string_view b) {
  if (same_word(a, b)) return true;
  // 1 and 1.0 are one code, but 01 and 1 may be two.
  const auto number = parse_number(a, DecimalMark::kPoint);
  const bool has_point = a.find('.') != a.npos || b.find('.') != b.npos;
  return has_point && number && number == parse_number(b, DecimalMark::kPoint);
}

}  // namespace

Categories::Categories(const Mapping& mapping) : goods_(mapping.good_names()) {
  for (const auto& [value, meaning] : mapping.categories) {
    const auto set = parse_goods(meaning, goods_);
    if (!set) throw InputError("category " + value, fmt::format("'{}' is not {}", meaning, rule()));
    for (const auto& earlier : given_) {
      if (same_category(earlier.first, value)) throw InputError("category " + value, "given twice");
    }
    given_.emplace_back(value, *set);
  }
}

std::string Categories::rule() const {
  return fmt::format("none, {}, or several joined by +", fmt::join(goods_, ", "));
}

std::optional<GoodSet> Categories::given(const DataColumn& column, std::size_t row) const {
  const std::string_view label = column.label(row);
  for (const auto& [value, set] : given_) {
    if (same_category(value, column[row]) || (!label.empty() && same_word(value, label)))
      return set;
  }
  return std::nullopt;
}

std::optional<GoodSet> Categories::of(const DataColumn& column, std::size_t row) const {
  if (const auto set = given(column, row)) return set;
  if (const auto set = parse_goods(column.label(row), goods_)) return set;
  return parse_goods(column[row], goods_);
}

void Categories::refuse(const DataTable& table, const DataColumn& column, std::size_t row) const {
  throw InputError(
      table.place(row, column),
      fmt::format("{} is not {}; say what it stands for, as in {}", shown_value(column, row),
                  rule(),
                  flag_text("--category", fmt::format("{:.60}={}", column[row], goods_[0]))));
}

}  // namespace bundlesim::intake
