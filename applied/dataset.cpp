#include "applied/dataset.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "applied/blocks.hpp"
#include "applied/choices.hpp"
#include "applied/identification.hpp"
#include "applied/people.hpp"
#include "applied/sampling.hpp"
#include "model/error.hpp"
#include "readers/numbers.hpp"
#include "readers/people.hpp"

namespace bundlesim {
namespace {

/// The columns of each block.
using BlockColumns = std::vector<std::vector<const DataColumn*>>;
using ColumnValues = std::map<const DataColumn*, std::vector<double>>;

std::vector<const DataColumn*> columns_named(const DataTable& table,
                                             const std::vector<std::string>& names) {
  std::vector<const DataColumn*> columns;
  columns.reserve(names.size());
  for (const std::string& name : names) columns.push_back(&table.at(name));
  return columns;
}

/// Fills in the layout and the signs.
BlockColumns lay_out_blocks(Dataset& data, const DataTable& table, const Mapping& mapping) {
  Layout& layout = data.sample.layout;
  layout.goods = static_cast<int>(mapping.goods.size());
  BlockColumns blocks;
  std::set<std::string> taken;
  const auto add_block = [&](const std::vector<std::string>& names, const std::string& owner) {
    std::vector<Covariate> covariates;
    for (const DataColumn* column : blocks.emplace_back(columns_named(table, names))) {
      // Diagnostics find a covariate by its name, and a column may serve in several blocks.
      const bool first = taken.insert(column->name).second;
      covariates.push_back({first ? column->name : fmt::format("{} ({})", column->name, owner)});
    }
    return covariates;
  };
  const auto add_index = [&](GoodSet goods, const MappedIndex& index, std::optional<int> sign) {
    layout.indices.push_back({goods, add_block(index.columns, index.name)});
    data.signs.push_back(sign);
  };
  for (int j = 0; j < layout.goods; ++j) add_index(GoodSet{1} << j, mapping.goods[j], mapping.sign);
  const std::vector<int>& signs = mapping.bundle_signs;
  for (const GoodSet bundle : bundles_of(layout.goods)) {
    for (std::size_t b = 0; b < mapping.bundles.size(); ++b) {
      if (parse_goods(mapping.bundles[b].name, data.summary.goods) != bundle) continue;
      add_index(bundle, mapping.bundles[b],
                signs.empty() ? std::nullopt : std::optional(signs[b % signs.size()]));
    }
  }
  layout.common = add_block(mapping.common, "common");
  return blocks;
}

/// Whether each row has every value. Counts and notes those that do not.
std::vector<bool> complete_rows(DataSummary& summary, const DataTable& table,
                                const Mapping& mapping, const ColumnValues& values) {
  std::vector<bool> complete(table.rows(), true);
  std::vector<std::string> causes;
  const auto scan = [&](const DataColumn& column, const auto& missing) {
    std::size_t count = 0;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (!missing(row)) continue;
      complete[row] = false;
      ++count;
    }
    if (count > 0) causes.push_back(fmt::format("{} {}", column.name, count));
  };
  for (const std::string& name : {mapping.person, mapping.period, mapping.cluster}) {
    if (name.empty()) continue;
    const DataColumn& column = table.at(name);
    scan(column, [&](std::size_t row) { return is_missing(column[row]); });
  }
  for (const auto& entry : values) {
    scan(*entry.first, [&](std::size_t row) { return std::isnan(entry.second[row]); });
  }
  summary.rows_missing = std::count(complete.begin(), complete.end(), false);
  if (!causes.empty()) {
    summary.notes.push_back(fmt::format("Rows dropped for missing values: {} of {} ({}).",
                                        summary.rows_missing, table.rows(),
                                        fmt::join(causes, ", ")));
  }
  return complete;
}

/// Whether the last row holds each regressor's total, as a spreadsheet's often does.
bool ends_in_totals(const BlockColumns& blocks, const ColumnValues& values) {
  for (const auto& block : blocks) {
    for (const DataColumn* column : block) {
      const std::vector<double>& all = values.at(column);
      if (all.size() < kFewestPeople) return false;
      const Eigen::Map<const Eigen::ArrayXd> cells(all.data(), std::ssize(all) - 1);
      const Eigen::ArrayXd above = cells.isNaN().select(0, cells);
      const double rounding = 1e-3 * above.abs().mean() + 1e-6 * std::abs(all.back());
      if (!(std::abs(above.sum() - all.back()) <= rounding)) return false;
    }
  }
  return true;
}

/// The table's rows that go into the sample. Fills in `first_row` and the number of periods.
std::vector<std::size_t> usable_rows(Dataset& data, const DataTable& table, const Mapping& mapping,
                                     const std::vector<bool>& complete) {
  Sample& sample = data.sample;
  auto people = rows_by_person(table, mapping.person, mapping.period,
                               "for a panel, name the period column with --period");
  for (auto& own : people) {
    std::erase_if(own, [&](std::size_t row) { return !complete[row]; });
    sample.layout.periods = std::max(sample.layout.periods, static_cast<int>(own.size()));
  }
  std::vector<std::size_t> rows;
  sample.first_row = {0};
  for (const auto& own : people) {
    if (own.size() == 1 && sample.layout.panel()) {
      ++data.summary.people_seen_once;
    } else if (!own.empty()) {
      rows.insert(rows.end(), own.begin(), own.end());
      sample.first_row.push_back(static_cast<int>(rows.size()));
    }
  }
  std::vector<std::string>& notes = data.summary.notes;
  if (data.summary.people_seen_once > 0) {
    notes.push_back(
        fmt::format("People dropped for having one period: {}.", data.summary.people_seen_once));
  }
  if (!mapping.period.empty() && !sample.layout.panel()) {
    notes.emplace_back("Nobody has two periods, so the data are a cross-section.");
  }
  if (sample.people() < kFewestPeople) {
    throw InputError(table.source,
                     fmt::format("at least {} people are needed, and there are {}. {}",
                                 kFewestPeople, sample.people(), fmt::join(notes, " ")));
  }
  return rows;
}

bool has_few_values(const Eigen::VectorXd& values) {
  std::set<double> seen;
  return std::all_of(values.begin(), values.end(), [&](double value) {
    seen.insert(value);
    return seen.size() <= kMostDiscreteValues;
  });
}

void mark_discrete(Sample& sample, const DataTable& table, const Mapping& mapping,
                   const BlockColumns& blocks) {
  std::map<const DataColumn*, bool> declared;
  for (const DataColumn* column : columns_named(table, mapping.discrete)) declared[column] = true;
  for (const DataColumn* column : columns_named(table, mapping.continuous)) {
    if (declared.emplace(column, false).first->second) {
      throw InputError(column->name + " cannot be both discrete and continuous");
    }
  }
  auto unused = declared;
  for (int b = 0; b < block_count(sample.layout); ++b) {
    for (std::size_t k = 0; k < blocks[b].size(); ++k) {
      const auto found = declared.find(blocks[b][k]);
      block_covariates(sample.layout, b)[k].discrete =
          found != declared.end() ? found->second : has_few_values(block_values(sample, b).col(k));
      unused.erase(blocks[b][k]);
    }
  }
  if (!unused.empty()) {
    throw InputError(unused.begin()->first->name +
                     " is declared discrete or continuous, but is not a regressor");
  }
}

}  // namespace

Dataset make_dataset(const DataTable& table, const Mapping& given) {
  const Mapping mapping = complete_mapping(given, table);
  Dataset data;
  Sample& sample = data.sample;
  DataSummary& summary = data.summary;
  summary.source = table.source;
  summary.goods = mapping.good_names();
  summary.notes = table.notes;
  const BlockColumns blocks = lay_out_blocks(data, table, mapping);
  const auto choice_columns = columns_named(table, mapping.choice);

  ColumnValues values;
  for (const auto& block : blocks) {
    for (const DataColumn* column : block) {
      values[column] = read_numbers(table, *column, mapping.decimal);
    }
  }
  for (std::size_t j = 0; j < choice_columns.size(); ++j) {
    if (!values.emplace(choice_columns[j], read_choice_column(table, mapping, j)).second) {
      throw InputError(choice_columns[j]->name + " holds a choice, and can play no second part");
    }
  }

  std::vector<double> weights;
  if (!mapping.weight.empty()) {
    weights = read_numbers(table, table.at(mapping.weight), mapping.decimal);
    values.emplace(&table.at(mapping.weight), weights);
  }

  std::vector<bool> complete = complete_rows(summary, table, mapping, values);
  if (ends_in_totals(blocks, values) && complete.back()) {
    complete.back() = false;
    summary.notes.emplace_back("Left out the last row, which holds the totals of the columns.");
  }
  const auto rows = usable_rows(data, table, mapping, complete);
  sample.x.resize(sample.layout.indices.size());
  for (int b = 0; b < block_count(sample.layout); ++b) {
    Eigen::MatrixXd& block = block_values(sample, b);
    block.resize(rows.size(), blocks[b].size());
    for (Eigen::Index k = 0; k < block.cols(); ++k) {
      const std::vector<double>& column = values[blocks[b][k]];
      for (Eigen::Index i = 0; i < block.rows(); ++i) block(i, k) = column[rows[i]];
    }
  }
  summary.choice_counts.resize(sample.layout.choices());
  for (const std::size_t row : rows) {
    GoodSet choice = 0;
    for (const DataColumn* column : choice_columns) {
      choice |= static_cast<GoodSet>(values[column][row]);
    }
    sample.choice.push_back(choice);
    ++summary.choice_counts[choice];
  }

  if (!weights.empty()) set_weights(data, table, table.at(mapping.weight), weights, rows);
  if (!mapping.cluster.empty()) set_clusters(data, table, table.at(mapping.cluster), rows);
  mark_discrete(sample, table, mapping, blocks);
  sample = in_canonical_order(sample);
  summary.layout = sample.layout;
  summary.people = sample.people();
  summary.rows = sample.rows();
  summary.warnings = check_identification(data);
  return data;
}

}  // namespace bundlesim
