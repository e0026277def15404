#include "applied/intake/sampling.hpp"

#include <fmt/format.h>

#include <map>

#include "applied/intake/review.hpp"
#include "model/error.hpp"

namespace bundlesim::intake {
namespace {

/// Each person's `value(row)`, which must be the same in all periods.
template <class Read>
auto value_of_each_person(const DataTable& table, const Variable& variable, const Kept& kept,
                          const Read& value, const char* rule) {
  const DataColumn& column = *variable.column;
  std::vector<decltype(value(0))> values(kept.people());
  for (int person = 0; person < kept.people(); ++person) {
    const RowNumber first = variable.rows[kept.cases[kept.first[person]]];
    values[person] = value(first);
    for (int i = kept.first[person]; i < kept.first[person + 1]; ++i) {
      const RowNumber row = variable.rows[kept.cases[i]];
      if (value(row) == values[person]) continue;
      throw InputError(
          table.place(row, column),
          fmt::format("{} differs from the same person's {} on {} {}; {}", quoted_cell(column[row]),
                      quoted_cell(column[first]), table.origin_word, table.origin[first], rule));
    }
  }
  return values;
}

}  // namespace

void leave_out_weightless(Source& source, const Variable& weight, std::vector<bool>& unwanted) {
  const DataColumn& column = *weight.column;
  const std::vector<double>& numbers = source.numbers(column);
  std::size_t count = 0;
  for (std::size_t i = 0; i < unwanted.size(); ++i) {
    const RowNumber row = weight.rows[i];
    if (row == kNoRow || (numbers[row] >= 1e-100 && numbers[row] <= 1e100)) continue;
    if (numbers[row] != 0) {
      throw InputError(source.table.place(row, column),
                       fmt::format("{} is no sampling weight, which is 0 or from 1e-100 to 1e100; "
                                   "if it is a code, declare it with --missing",
                                   quoted_cell(column[row])));
    }
    unwanted[i] = true;
    ++count;
  }
  if (count == 0) return;
  source.summary.notes.push_back(fmt::format("Rows left out for a weight of 0: {}.", count));
}

std::vector<double> read_weights(Source& source, const Variable& weight, const Kept& kept) {
  const std::vector<double>& numbers = source.numbers(*weight.column);
  const auto number = [&](RowNumber row) { return numbers[row]; };
  warn_of_suspects(source, weight.name, weight, kept);
  source.summary.weight_column = weight.name;
  return value_of_each_person(source.table, weight, kept, number,
                              "a person has one weight for all periods");
}

std::vector<int> read_clusters(Source& source, const Variable& cluster, const Kept& kept) {
  const auto name_in = [&](RowNumber row) { return (*cluster.column)[row]; };
  const auto names = value_of_each_person(source.table, cluster, kept, name_in,
                                          "a person stays in one cluster for all periods");
  // Numbered by name, so that the order of the rows does not matter.
  std::map<std::string_view, int> numbers;
  for (const std::string_view name : names) numbers.try_emplace(name);
  DataSummary& summary = source.summary;
  for (auto& entry : numbers) entry.second = summary.clusters++;
  std::vector<int> clusters(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) clusters[i] = numbers[names[i]];

  summary.cluster_column = cluster.name;
  constexpr int kFewClusters = 30;
  if (summary.clusters < 2) {
    throw InputError(summary.source, cluster.name + " puts everyone in one cluster");
  }
  if (summary.clusters < kFewClusters) {
    summary.warnings.push_back(
        fmt::format("{} has only {} clusters. With fewer than {}, intervals tend to be too narrow.",
                    cluster.name, summary.clusters, kFewClusters));
  }
  return clusters;
}

}  // namespace bundlesim::intake
