#include "designs/data/pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "designs/data/data_file.hpp"
#include "designs/data/values.hpp"
#include "model/scarcity.hpp"
#include "readers/people.hpp"
#include "readers/suspects.hpp"

namespace bundlesim {
namespace {

using PeopleRows = std::vector<std::vector<std::size_t>>;

PeopleRows pool_people(const Section& data, const DataTable& table) {
  const auto column = [&](const char* key) -> std::string {
    const JsonNode* node = data.find(key);
    if (node == nullptr) return "";
    const std::string name = node->text();
    return read_at(*node, [&] { return table.at(name).name; });
  };
  const std::string person = column("person");
  const std::string period = column("period");
  if (person.empty() && !period.empty()) data.at("period").fail(R"("period" needs "person" too)");
  return read_at(data.at(person.empty() ? "file" : "person"), [&] {
    return rows_by_person(table, person, period, R"(name the "period" column too)");
  });
}

int pool_periods(const Blueprint& blueprint, const PeopleRows& people, const std::string& source) {
  const Section& data = blueprint.data;
  int longest = 1;
  for (const auto& rows : people) longest = std::max(longest, static_cast<int>(rows.size()));
  const JsonNode* stated = blueprint.settings.find("periods");
  if (stated == nullptr) {
    if (longest <= kMaxDesignPeriods) return longest;
    data.at("person").fail(
        fmt::format(R"(a person in {} has {} periods, and the limit is {}; set "periods")", source,
                    longest, kMaxDesignPeriods));
  }
  const int periods = stated_periods(blueprint);
  if (periods <= longest) return periods;
  if (data.find("person") == nullptr) {
    data.at("file").fail(fmt::format(
        R"(the design has {} periods, so "data" must name the file's "person" and "period")",
        periods));
  }
  stated->fail(fmt::format("nobody in {} has {} complete periods; the most is {}", source, periods,
                           longest));
}

Pool::Column pool_column(const std::vector<double>& all, const PeopleRows& people) {
  Pool::Column column;
  column.fixed = true;
  for (const auto& rows : people) {
    for (const std::size_t row : rows) {
      column.values.push_back(all[row]);
      column.fixed = column.fixed && all[row] == all[rows.front()];
    }
  }
  column.few_values = distinct_values(column.values, Pool::kFewValues + 1) <= Pool::kFewValues;
  const auto count = static_cast<double>(column.values.size());
  const double mean = std::accumulate(column.values.begin(), column.values.end(), 0.0) / count;
  for (const double value : column.values) column.sd += (value - mean) * (value - mean);
  column.sd = std::sqrt(column.sd / count);
  return column;
}

}  // namespace

int Pool::draw_person(Stream& stream) const {
  if (cumulative_weights.empty()) return static_cast<int>(stream.below(people()));
  const double point = stream.uniform() * cumulative_weights.back();
  return std::lower_bound(cumulative_weights.begin(), cumulative_weights.end() - 1, point) -
         cumulative_weights.begin();
}

std::vector<std::string> suspect_columns(const Pool& pool, const Blueprint& blueprint) {
  std::vector<std::string> warnings;
  for (const auto& [name, column] : pool.columns) {
    std::vector<double> values;
    for (int person = 0; person < pool.people(); ++person) {
      const std::set<double> own(column.values.begin() + pool.first_row[person],
                                 column.values.begin() + pool.first_row[person + 1]);
      values.insert(values.end(), own.begin(), own.end());
    }
    std::string warning =
        suspect_values(name, std::move(values), blueprint.data, blueprint.file->table);
    if (!warning.empty()) warnings.push_back(std::move(warning));
  }
  return warnings;
}

Pool read_pool(const Blueprint& blueprint) {
  const Section& data = blueprint.data;
  const DataTable& table = blueprint.file->table;
  std::map<std::string, std::vector<double>> numbers;
  for (const auto& variable : blueprint.variables) {
    const JsonNode* names = variable.second.find("column");
    if (names == nullptr) continue;
    for (const JsonNode& name : names->one_or_more()) {
      numbers[name.text()] = column_values(name, data, table);
    }
  }
  if (numbers.empty()) data.at("file").fail(R"(no variable takes a "column" of this file)");
  std::vector<double> weights;
  if (const JsonNode* name = data.find("weight")) {
    weights = column_values(*name, data, table);
    const auto bad = std::ranges::find_if(weights, [](double weight) { return weight < 0; });
    if (bad != weights.end()) {
      name->fail(table.place(bad - weights.begin(), table.at(name->text())) +
                 ": a weight cannot be negative");
    }
  }

  const auto column_at = [&](std::ptrdiff_t k) { return std::next(numbers.begin(), k)->second; };
  const std::size_t end = table.rows() - (last_row_holds_totals(numbers.size(), column_at) ? 1 : 0);
  PeopleRows people = pool_people(data, table);
  for (auto& rows : people) {
    std::erase_if(rows, [&](std::size_t row) {
      const auto missing = [&](const auto& column) { return std::isnan(column.second[row]); };
      return row == end || std::ranges::any_of(numbers, missing) ||
             !(weights.empty() || weights[row] > 0);
    });
  }
  Pool pool;
  pool.periods = pool_periods(blueprint, people, table.source);
  std::erase_if(people, [&](auto& rows) { return std::ssize(rows) < std::min(pool.periods, 2); });
  if (people.size() < 2) {
    data.at("file").fail(
        fmt::format("{} has fewer than two people with no missing value", table.source));
  }
  pool.first_row = {0};
  for (auto& rows : people) {
    rows.resize(std::min<std::size_t>(rows.size(), pool.periods));
    pool.first_row.push_back(pool.first_row.back() + static_cast<int>(rows.size()));
    if (weights.empty()) continue;
    std::vector<double>& sums = pool.cumulative_weights;
    sums.push_back((sums.empty() ? 0 : sums.back()) + weights[rows.front()]);
  }
  for (const auto& [name, values] : numbers) pool.columns[name] = pool_column(values, people);
  return pool;
}

}  // namespace bundlesim
