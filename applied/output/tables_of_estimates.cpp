#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "applied/output/tables.hpp"
#include "applied/remarks/caveats.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

std::vector<std::string> coefficient_stubs(const DataSummary& data, const Parameter& parameter) {
  return {owner_of(data, parameter), reports::joined(columns_of(data.layout, parameter), ", "),
          parameter.name};
}

int decimals_of(const Estimate& e) {
  return decimals_for(std::fmax(std::abs(e.value), e.standard_error), 4);
}

std::vector<reports::ColumnGroup> estimate_columns(const Estimation& estimation, bool intervals,
                                                   bool p_values) {
  std::vector<reports::ColumnGroup> groups = {{"", {"Estimate"}}};
  if (intervals) {
    const double level = estimation.method.traits(estimation.data.layout).level;
    groups[0].heads.emplace_back("Std. error");
    groups.push_back({std::isnan(level) ? "Interval" : fmt::format("{:g}% interval", 100 * level),
                      {"Lower", "Upper"}});
  }
  if (p_values) groups.push_back({"", {"p-value"}});
  return groups;
}

std::vector<reports::ColumnGroup> estimate_columns(const Estimation& estimation) {
  const auto has_one = [](const auto& item) { return !std::isnan(item.estimate.p_value); };
  return estimate_columns(estimation, estimation.has_intervals(),
                          std::ranges::any_of(estimation.coefficients, has_one) ||
                              std::ranges::any_of(estimation.constants, has_one));
}

/// To a table that has `estimate_columns`.
void add_estimate_row(reports::Table& table, std::vector<std::string> stubs, const Estimate& e) {
  reports::Row& row = table.body.rows.emplace_back(reports::Row{std::move(stubs), {}});
  for (const double value : {e.value, e.standard_error, e.lower, e.upper}) {
    row.entries.push_back({figure(value, decimals_of(e))});
  }
  const std::vector<std::string> heads = table.body.heads();
  row.entries.resize(heads.size());
  if (heads.back() != "p-value") return;
  row.entries.back() = {e.p_value < 0.001 ? "<0.001" : figure(e.p_value, 3)};
}

std::string normalisation_note(const DataSummary& data, const Normalisation& n) {
  const std::string why =
      n.basis == Normalisation::Basis::kGiven     ? "as given"
      : n.basis == Normalisation::Basis::kAssumed ? "by assumption"
      : n.basis == Normalisation::Basis::kLogit   ? "the sign that a logit finds"
      : std::isnan(n.rival_criterion)
          ? "since the estimator finds no fit with the other sign"
          : fmt::format("chosen by the criterion ({:.8g}, against {:.8g} with the other sign)",
                        n.criterion, n.rival_criterion);
  return fmt::format("The coefficient of {} is fixed at {}, {}.",
                     fmt::join(columns_of(data.layout, n.parameter()), " and "), n.sign, why);
}

std::string interval_note(const Estimation& estimation) {
  const Traits traits = estimation.method.traits(estimation.data.layout);
  if (traits.draws == 0) return "";
  return fmt::format("Standard errors and {} from {} (seed {}).",
                     reports::joined({traits.interval, "intervals"}, " "),
                     reports::counted(traits.draws, "bootstrap draw"), estimation.seed);
}

std::string cluster_note(const Estimation& estimation) {
  const DataSummary& data = estimation.data;
  if (data.clusters == 0 || !estimation.has_intervals()) return "";
  return fmt::format("Errors are clustered by {} ({}).", data.cluster_column,
                     reports::counted(data.clusters, "cluster"));
}

void add_rows_of_index(reports::Table& table, const Estimation& estimation, int index) {
  const DataSummary& data = estimation.data;
  for (const Normalisation& n : estimation.normalisations) {
    if (n.index != index) continue;
    reports::Row row{coefficient_stubs(data, n.parameter()), {{std::to_string(n.sign)}}};
    row.stubs.back() = "fixed";
    row.entries.resize(table.body.heads().size());
    table.body.rows.push_back(std::move(row));
    table.notes.push_back(normalisation_note(data, n));
  }
  for (const bool common : {false, true}) {
    for (const Coefficient& c : estimation.coefficients) {
      if (c.parameter.index != index || c.parameter.common != common) continue;
      add_estimate_row(table, coefficient_stubs(data, c.parameter), c.estimate);
    }
  }
}

}  // namespace

reports::Table coefficient_table(const Estimation& estimation) {
  const DataSummary& data = estimation.data;
  reports::Table table{
      "", "Coefficients", {{"Utility of", "Regressor", "Name"}, estimate_columns(estimation), {}}};
  std::vector<GoodSet> owners = bundles_of(data.layout.goods);
  for (int j = 0; j < data.layout.goods; ++j) owners.insert(owners.begin() + j, GoodSet{1} << j);
  for (const GoodSet owner : owners) {
    for (int index = 0; index < data.layout.index_count(); ++index) {
      if (data.layout.indices[index].goods == owner) add_rows_of_index(table, estimation, index);
    }
    for (const UtilityConstant& c : estimation.constants) {
      if (c.goods != owner) continue;
      add_estimate_row(table, {goods_label(owner, data.goods), "(constant)", c.name}, c.estimate);
    }
  }
  table.notes.push_back(interval_note(estimation));
  table.notes.push_back(cluster_note(estimation));
  table.notes.push_back(reports::joined(coefficient_caveats(estimation), " "));
  return table;
}

reports::Table quantity_table(const Estimation& estimation) {
  bool described = false;
  bool intervals = false;
  bool tests = false;
  for (const auto& [quantity, e] : estimation.quantities) {
    described = described || !quantity.description.empty();
    intervals = intervals || !std::isnan(e.lower) || !std::isnan(e.standard_error);
    tests = tests || !std::isnan(e.p_value);
  }
  reports::Table table{
      "", "Other quantities", {{"Name"}, estimate_columns(estimation, intervals, tests), {}}};
  if (described) table.body.stub_heads.emplace_back("Meaning");
  for (const auto& [quantity, e] : estimation.quantities) {
    add_estimate_row(table, {quantity.name}, e);
    if (described) table.body.rows.back().stubs.push_back(quantity.description);
  }
  table.notes = quantity_caveats(estimation);
  return table;
}

reports::Table complement_table(const Estimation& estimation) {
  reports::Table table{"",
                       "Complements or substitutes",
                       {{"Interaction of", "Reading"}, estimate_columns(estimation), {}},
                       complement_caveats(estimation)};
  for (const Complementarity& c : estimation.complements) {
    add_estimate_row(table, {goods_label(c.goods, estimation.data.goods), c.reading}, c.estimate);
  }
  return table;
}

reports::Table sensitivity_table(const Estimation& estimation) {
  if (estimation.sensitivity.empty()) return {};
  reports::Table table{
      "",
      "Sensitivity to the bandwidths",
      {{"Utility of", "Regressor", "Name"}, {{"Bandwidths", {"Half", "As set", "Twice"}}}, {}}};
  for (std::size_t k = 0; k < estimation.coefficients.size(); ++k) {
    const Coefficient& c = estimation.coefficients[k];
    const int decimals = decimals_of(c.estimate);
    reports::Row values{coefficient_stubs(estimation.data, c.parameter), {}};
    reports::Row errors{{"", "", ""}, {}, true};
    for (const BandwidthFit& fit : estimation.sensitivity) {
      const bool ok = fit.failure.empty();
      values.entries.push_back({ok ? figure(fit.estimates[k].value, decimals) : "failed"});
      errors.entries.push_back(
          {ok ? "(" + figure(fit.estimates[k].standard_error, decimals) + ")" : ""});
    }
    table.body.rows.push_back(std::move(values));
    if (estimation.has_intervals()) table.body.rows.push_back(std::move(errors));
  }
  std::vector<std::string> settings;
  for (const OptionSpec& spec : estimation.method.bandwidth_options(estimation.data.layout)) {
    settings.push_back(spec.name + " = " + estimation.method.text_of(spec.name));
  }
  table.notes = {
      fmt::format("As set, {}.", fmt::join(settings, ", ")),
      estimation.has_intervals()
          ? "Standard errors are in brackets."
          : "Without standard errors, noise cannot be told from the bandwidths' effect."};
  return table;
}

}  // namespace bundlesim
