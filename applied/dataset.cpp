#include "applied/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "applied/checks/identification.hpp"
#include "applied/fitting/blocks.hpp"
#include "applied/fitting/people.hpp"
#include "applied/intake/dropping.hpp"
#include "applied/intake/periods.hpp"
#include "applied/intake/regressors.hpp"
#include "applied/intake/sampling.hpp"
#include "model/error.hpp"
#include "model/fit.hpp"
#include "model/scarcity.hpp"
#include "readers/suspects.hpp"

namespace bundlesim {
namespace intake {
namespace {

/// An index, or the common regressors, as the user wrote it.
struct WrittenBlock {
  std::string owner{};
  std::vector<Term> terms{};
};

/// Adds the indices to the layout, as yet without covariates, and their signs.
std::vector<WrittenBlock> parse_blocks(Source& source, Dataset& data) {
  const Mapping& mapping = source.mapping;
  Layout& layout = data.sample.layout;
  layout.goods = static_cast<int>(mapping.goods.size());
  layout.separate_slopes = mapping.separate_slopes;
  layout.good_names = data.summary.goods;
  std::vector<WrittenBlock> blocks;
  const auto add_block = [&](const MappedIndex& index, GoodSet owner) {
    blocks.push_back({index.name});
    for (const std::string& text : index.columns) {
      blocks.back().terms.push_back(parse_term(source, text, owner));
    }
  };
  const auto add_index = [&](const MappedIndex& index, GoodSet goods, std::optional<int> sign) {
    add_block(index, goods);
    layout.indices.push_back({goods, {}});
    data.signs.push_back(sign);
  };
  for (int j = 0; j < layout.goods; ++j) add_index(mapping.goods[j], GoodSet{1} << j, mapping.sign);
  const std::vector<int>& signs = mapping.bundle_signs;
  for (const GoodSet bundle : bundles_of(layout.goods)) {
    for (std::size_t b = 0; b < mapping.bundles.size(); ++b) {
      if (parse_goods(mapping.bundles[b].name, data.summary.goods) != bundle) continue;
      add_index(mapping.bundles[b], bundle,
                signs.empty() ? std::nullopt : std::optional(signs[b % signs.size()]));
    }
  }
  add_block({"common", mapping.common}, Source::kPerson);
  return blocks;
}

/// Whether the last row holds each regressor's total or mean, as a spreadsheet's often does.
bool ends_in_totals(Source& source, const std::vector<WrittenBlock>& blocks) {
  const std::size_t rows = source.table.rows();
  if (source.cases.is_long() || rows < kFewestPeople) return false;
  std::vector<const DataColumn*> columns;
  for (const WrittenBlock& block : blocks) {
    for (const Term& term : block.terms) {
      for (const Variable* input : term.inputs) {
        if (std::ranges::count(columns, input->column) == 0) columns.push_back(input->column);
      }
    }
  }
  return last_row_holds_totals(columns.size(), [&](std::size_t k) {
    const DecimalMark mark = source.gaps(*columns[k]).mark;
    std::vector<double> values(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      values[row] = parse_number((*columns[k])[row], mark).value_or(kMissing);
    }
    return values;
  });
}

/// Fills in the covariates of the layout and their values.
void add_regressors(Source& source, const std::vector<WrittenBlock>& blocks, const Kept& kept,
                    Sample& sample) {
  const Mapping& mapping = source.mapping;
  std::set<std::string> unused(mapping.discrete.begin(), mapping.discrete.end());
  unused.insert(mapping.continuous.begin(), mapping.continuous.end());
  const auto declares = [&](const std::vector<std::string>& names, const Term& term) {
    const auto count = std::ranges::count_if(names, [&](const std::string& name) {
      const bool same =
          term.formula ? name == term.name : source.table.find(name) == term.inputs[0]->column;
      if (same) unused.erase(name);
      return same;
    });
    return count > 0;
  };
  std::set<std::string> taken;
  const auto add = [&](int block, const Regressor& regressor) {
    const bool discrete = declares(mapping.discrete, *regressor.term);
    const bool continuous = declares(mapping.continuous, *regressor.term);
    if (discrete && continuous) {
      throw InputError(regressor.term->name + " cannot be both discrete and continuous");
    }
    // Diagnostics find a covariate by its name, and a column may serve in several blocks.
    const bool bare = !(source.cases.is_long() && block < sample.layout.goods) &&
                      taken.insert(regressor.name).second;
    const bool few =
        distinct_values(regressor.values, kMostDiscreteValues + 1) <= kMostDiscreteValues;
    auto& covariates = block_covariates(sample.layout, block);
    block_values(sample, block).col(std::ssize(covariates)) =
        Eigen::VectorXd::Map(regressor.values.data(), std::ssize(regressor.values));
    covariates.push_back(
        {bare ? regressor.name : fmt::format("{} ({})", regressor.name, blocks[block].owner),
         discrete || (!continuous && few)});
  };

  sample.x.resize(sample.layout.indices.size());
  for (int b = 0; b < block_count(sample.layout); ++b) {
    const std::vector<int> sharing = sharing_blocks(sample.layout, b);
    if (b != sharing.front()) continue;
    std::vector<const std::vector<Term>*> terms(sharing.size());
    for (std::size_t j = 0; j < sharing.size(); ++j) terms[j] = &blocks[sharing[j]].terms;
    const auto made = make_regressors(source, terms, b < sample.layout.index_count(), kept);
    for (std::size_t j = 0; j < sharing.size(); ++j) {
      block_values(sample, sharing[j]).resize(std::ssize(kept.cases), std::ssize(made[j]));
      for (const Regressor& regressor : made[j]) add(sharing[j], regressor);
    }
  }
  if (unused.empty()) return;
  throw InputError(source.table.at(*unused.begin()).name +
                   " is declared discrete or continuous, but is not a regressor");
}

/// In the order of the people's names.
void read_sample(const DataTable& table, const Mapping& mapping, Dataset& data) {
  Source source(table, mapping, data.summary);
  Sample& sample = data.sample;
  const std::vector<WrittenBlock> blocks = parse_blocks(source, data);
  const auto variable = [&](const std::string& name, Holds holds) {
    return name.empty() ? nullptr : &source.variable(source.table.at(name), Source::kPerson, holds);
  };
  const Variable* weight = variable(mapping.weight, Holds::kValues);
  const Variable* cluster = variable(mapping.cluster, Holds::kNames);
  if (!source.cases.is_long()) {
    for (const std::string& name : {mapping.person, mapping.period}) variable(name, Holds::kNames);
  }
  const Choices choices = read_choices(source);

  std::vector<bool> unwanted(source.cases.count);
  if (weight != nullptr) leave_out_weightless(source, *weight, unwanted);
  if (ends_in_totals(source, blocks)) {
    unwanted.back() = true;
    data.summary.notes.emplace_back(
        "Left out the last row, which holds the totals or means of the columns.");
  }
  const Kept kept = keep_cases(source, choices, unwanted);
  review_choices(source, choices, kept);

  sample.first_row = kept.first;
  for (int i = 0; i < kept.people(); ++i) {
    sample.layout.periods = std::max(sample.layout.periods, kept.first[i + 1] - kept.first[i]);
  }
  for (const std::size_t i : kept.cases) sample.choice.push_back(choices.chosen[i]);
  add_regressors(source, blocks, kept, sample);
  if (weight != nullptr) sample.weights = read_weights(source, *weight, kept);
  if (cluster != nullptr) sample.clusters = read_clusters(source, *cluster, kept);
  // As an extra column, the periods follow the people into their canonical order.
  if (!mapping.period.empty() && sample.layout.panel()) sample.extra = period_numbers(source, kept);
}

}  // namespace
}  // namespace intake

Dataset make_dataset(const DataTable& table, const Mapping& given) {
  const Mapping mapping = complete_mapping(given, table);
  Dataset data;
  DataSummary& summary = data.summary;
  summary.source = table.source;
  summary.goods = mapping.good_names();
  summary.notes = table.notes;
  intake::read_sample(table, mapping, data);

  data.sample = in_canonical_order(data.sample);
  if (data.sample.extra.size() > 0) {
    const Eigen::VectorXi periods = std::exchange(data.sample.extra, {}).cast<int>();
    data.periods.assign(periods.begin(), periods.end());
    data.period_flags = intake::period_flags(mapping);
  }
  summary.layout = data.sample.layout;
  summary.people = data.sample.people();
  summary.rows = data.sample.rows();
  summary.choice_counts.resize(summary.layout.choices());
  for (const GoodSet choice : data.sample.choice) ++summary.choice_counts[choice];

  // A column that stands in several terms is reviewed for each.
  std::set<std::string> said;
  std::erase_if(summary.warnings,
                [&](const std::string& text) { return !said.insert(text).second; });
  for (std::string& text : check_identification(data)) summary.warnings.push_back(std::move(text));
  return data;
}

}  // namespace bundlesim
