#include "applied/sampling.hpp"

#include <fmt/format.h>

#include <map>

#include "model/error.hpp"

namespace bundlesim {
namespace {

/// Each person's first row of the table. `value(row)` must be the same in the person's other rows.
template <class Read>
std::vector<std::size_t> first_of_equal_rows(const Sample& sample, const DataTable& table,
                                             const DataColumn& column,
                                             const std::vector<std::size_t>& rows,
                                             const Read& value, const char* rule) {
  std::vector<std::size_t> firsts(sample.people());
  for (int person = 0; person < sample.people(); ++person) {
    const std::size_t first = firsts[person] = rows[sample.first_row[person]];
    for (int i = sample.first_row[person]; i < sample.first_row[person + 1]; ++i) {
      if (value(rows[i]) == value(first)) continue;
      throw InputError(table.place(rows[i], column),
                       fmt::format("{} differs from the same person's {} on {} {}; {}",
                                   quoted_cell(column[rows[i]]), quoted_cell(column[first]),
                                   table.origin_word, table.origin[first], rule));
    }
  }
  return firsts;
}

}  // namespace

void set_weights(Dataset& data, const DataTable& table, const DataColumn& column,
                 const std::vector<double>& weights, const std::vector<std::size_t>& rows) {
  const auto weight = [&](std::size_t row) { return weights[row]; };
  for (const std::size_t row : first_of_equal_rows(data.sample, table, column, rows, weight,
                                                   "a person has one weight for all periods")) {
    if (weights[row] <= 0) {
      throw InputError(table.place(row, column),
                       quoted_cell(column[row]) + " is no sampling weight, which is positive");
    }
    data.sample.weights.push_back(weights[row]);
  }
  data.summary.weight_column = column.name;
}

void set_clusters(Dataset& data, const DataTable& table, const DataColumn& column,
                  const std::vector<std::size_t>& rows) {
  const auto name = [&](std::size_t row) { return column[row]; };
  const auto firsts = first_of_equal_rows(data.sample, table, column, rows, name,
                                          "a person stays in one cluster for all periods");
  std::map<std::string_view, int> numbers;
  for (const std::size_t row : firsts) numbers[column[row]];
  DataSummary& summary = data.summary;
  for (auto& entry : numbers) entry.second = summary.clusters++;
  for (const std::size_t row : firsts) data.sample.clusters.push_back(numbers[column[row]]);
  summary.cluster_column = column.name;
  if (summary.clusters < 2) {
    throw InputError(table.source, column.name + " puts everyone in one cluster");
  }
}

}  // namespace bundlesim
