#include "applied/people.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>
#include <variant>

#include "applied/blocks.hpp"
#include "model/error.hpp"
#include "model/random.hpp"

namespace bundlesim {
namespace {

/// Numbers come first, by value, and then text.
using PeriodKey = std::variant<double, std::string_view>;

PeriodKey period_key(std::string_view cell) {
  if (const auto number = parse_number(cell, DecimalMark::kPoint)) return *number;
  return cell;
}

}  // namespace

std::vector<std::vector<std::size_t>> rows_by_person(const DataTable& table,
                                                     const Mapping& mapping) {
  std::vector<std::vector<std::size_t>> people;
  if (mapping.person.empty()) {
    for (std::size_t row = 0; row < table.rows(); ++row) people.push_back({row});
    return people;
  }

  const DataColumn& person = table.at(mapping.person);
  const DataColumn* period = mapping.period.empty() ? nullptr : &table.at(mapping.period);
  std::vector<std::tuple<std::string_view, PeriodKey, std::size_t>> keys;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view when = period != nullptr ? (*period)[row] : "1";
    if (is_missing(person[row]) || is_missing(when)) continue;
    keys.emplace_back(person[row], period_key(when), row);
  }
  std::sort(keys.begin(), keys.end());

  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto& [who, when, row] = keys[i];
    if (i == 0 || who != std::get<0>(keys[i - 1])) {
      people.emplace_back();
    } else if (when == std::get<1>(keys[i - 1])) {
      throw InputError(
          table.place(row),
          fmt::format("person {} is already on {} {}{}", quoted_cell(who), table.origin_word,
                      table.origin[people.back().back()],
                      period != nullptr ? " for period " + quoted_cell((*period)[row])
                                        : "; for a panel, name the period column with --period"));
    }
    people.back().push_back(row);
  }
  return people;
}

Sample in_canonical_order(const Sample& sample) {
  std::vector<std::vector<double>> records(sample.people());
  for (int person = 0; person < sample.people(); ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      records[person].push_back(sample.choice[row]);
      for (int b = 0; b < block_count(sample.layout); ++b) {
        const Eigen::MatrixXd& values = block_values(sample, b);
        for (int k = 0; k < values.cols(); ++k) records[person].push_back(values(row, k));
      }
    }
  }
  std::vector<int> order(records.size());
  std::iota(order.begin(), order.end(), 0);
  const auto key = [&](int i) {
    return std::make_tuple(std::cref(records[i]), sample.weight(i), sample.cluster(i));
  };
  std::ranges::sort(order, [&](int a, int b) { return key(a) < key(b); });
  Stream stream = Stream(0, "data", order.size(), 0).fork("order");
  for (std::size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[stream.below(i)]);
  return select_people(sample, order);
}

}  // namespace bundlesim
