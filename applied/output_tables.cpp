#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "applied/blocks.hpp"
#include "applied/output.hpp"
#include "reports/formats/formats.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

using reports::Table;

/// The decimals that show `digits` significant digits of `value`.
int decimals_for(double value, int digits) {
  if (!std::isnormal(value)) return digits - 1;
  return std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))));
}

std::string figure(double value, int decimals) {
  constexpr int kMostDecimals = 10;
  if (decimals > kMostDecimals && !std::isnan(value)) return fmt::format("{:.3e}", value);
  return reports::decimal(value, decimals);
}

std::string figure(double value) {
  const bool count = std::abs(value) < 1e15 && value >= 0 && value == std::round(value);
  if (count || (value >= 1e4 && value < 1e15)) return reports::grouped(std::llround(value));
  return figure(value, decimals_for(value, 4));
}

reports::Row coefficient_row(const DataSummary& data, const Parameter& parameter) {
  return {{owner_of(data, parameter), reports::joined(columns_of(data.layout, parameter), ", "),
           parameter.name},
          {}};
}

std::string normalisation_note(const DataSummary& data, const Normalisation& n) {
  const std::string why =
      n.basis == Normalisation::Basis::kGiven     ? "as given"
      : n.basis == Normalisation::Basis::kAssumed ? "by assumption"
      : std::isnan(n.rival_criterion)
          ? "since the estimator finds no fit with the other sign"
          : fmt::format("chosen by the criterion ({:.8g}, against {:.8g} with the other sign)",
                        n.criterion, n.rival_criterion);
  return fmt::format("The coefficient of {} is fixed at {}, {}.",
                     fmt::join(columns_of(data.layout, n.parameter()), " and "), n.sign, why);
}

std::string interval_note(const Estimation& estimation) {
  const Method& method = estimation.method;
  const double draws = method.number_or("bootstrap", 0);
  if (draws == 0) return "";
  const auto kind = method.options.values().find("interval");
  return fmt::format("Standard errors and {}intervals from {} (seed {}).",
                     kind == method.options.values().end() ? "" : to_text(kind->second) + " ",
                     reports::counted(std::llround(draws), "bootstrap draw"), estimation.seed);
}

Table coefficient_table(const Estimation& estimation) {
  const DataSummary& data = estimation.data;
  Table table{"", "Coefficients", {{"Utility of", "Regressor", "Name"}, {{"", {"Estimate"}}}, {}}};
  if (estimation.has_intervals()) {
    const double level = estimation.method.number_or("level", kMissing);
    table.body.groups[0].heads.emplace_back("Std. error");
    table.body.groups.push_back(
        {std::isnan(level) ? "Interval" : fmt::format("{:g}% interval", 100 * level),
         {"Lower", "Upper"}});
  }
  const std::size_t width = table.body.heads().size();
  const auto add = [&](reports::Row row) {
    row.entries.resize(width);
    table.body.rows.push_back(std::move(row));
  };
  const auto add_estimates = [&](int index, bool common) {
    for (const Coefficient& c : estimation.coefficients) {
      if (c.parameter.index != index || c.parameter.common != common) continue;
      const Estimate& e = c.estimate;
      const int decimals = decimals_for(std::fmax(std::abs(e.value), e.standard_error), 4);
      reports::Row row = coefficient_row(data, c.parameter);
      for (const double value : {e.value, e.standard_error, e.lower, e.upper}) {
        row.entries.push_back({figure(value, decimals)});
      }
      add(std::move(row));
    }
  };
  for (int index = 0; index < data.layout.index_count(); ++index) {
    for (const Normalisation& n : estimation.normalisations) {
      if (n.index != index) continue;
      reports::Row row = coefficient_row(data, n.parameter());
      row.stubs.back() = "fixed";
      row.entries = {{std::to_string(n.sign)}};
      add(std::move(row));
      table.notes.push_back(normalisation_note(data, n));
    }
    add_estimates(index, false);
    add_estimates(index, true);
  }
  table.notes.push_back(interval_note(estimation));
  return table;
}

Table choice_table(const DataSummary& data) {
  Table table{"", "Choices", {{"Choice"}, {{"", {"Rows", "Share"}}}, {}}};
  for (int choice = 0; choice < data.layout.choices(); ++choice) {
    const int count = data.choice_counts[choice];
    table.body.rows.push_back(
        {{goods_label(choice, data.goods)},
         {{reports::grouped(count)}, {figure(static_cast<double>(count) / data.rows, 3)}}});
  }
  return table;
}

Table diagnostic_table(const Estimation& estimation) {
  Table table{"", "Diagnostics", {{"Figure"}, {{"", {"Value"}}}, {}}};
  table.body.rows.push_back({{"criterion"}, {{figure(estimation.criterion)}}});
  for (const Diagnostic& d : estimation.diagnostics) {
    const bool named = d.name.find(d.covariate) != std::string::npos;
    table.body.rows.push_back(
        {{named ? d.name : d.name + ", " + d.covariate}, {{figure(d.value)}}});
  }
  if (const auto discrete = discrete_names(estimation.data.layout); !discrete.empty()) {
    table.notes.push_back(fmt::format("Treated as discrete: {}.", fmt::join(discrete, ", ")));
  }
  return table;
}

Table test_table(const Estimation& estimation) {
  Table table{
      "", "Interaction test", {{"Test"}, {{"", {"Statistic", "Lower bound", "Detected"}}}, {}}};
  for (const InteractionTest& test : estimation.tests) {
    const Estimate& e = test.statistic;
    const int decimals = decimals_for(std::fmax(std::abs(e.value), std::abs(e.lower)), 4);
    table.body.rows.push_back({{test.name},
                               {{figure(e.value, decimals)},
                                {figure(e.lower, decimals)},
                                {test.detected() ? "yes" : "no"}}});
  }
  const Options& options = estimation.method.options;
  const auto version = options.values().find("interaction_test");
  if (version != options.values().end())
    table.caption += ", " + to_text(version->second) + " sample";
  table.notes = {
      "An interaction is detected when the bootstrap's one-sided lower bound is above zero. Where "
      "none is detected, there may still be one that is weak for this sample size."};
  return table;
}

std::string sample_sentence(const DataSummary& data) {
  const std::string people = reports::grouped(data.people) + " people";
  if (!data.layout.panel()) return "A cross-section of " + people + ".";
  const bool balanced = data.rows == std::int64_t{data.people} * data.layout.periods;
  return fmt::format("A panel of {} in {}{} periods, {} rows.", people, balanced ? "" : "up to ",
                     data.layout.periods, reports::grouped(data.rows));
}

reports::Document estimation_document(const Estimation& estimation) {
  const Estimator& estimator = *estimation.method.estimator;
  reports::Document document;
  document.title =
      fmt::format("Estimates by {} from {}", estimator.name(), estimation.data.file_name());
  document.introduction = {reports::joined(
      {sample_sentence(estimation.data), reports::joined(estimation.notes, " ")}, " ")};
  document.tables = {coefficient_table(estimation), choice_table(estimation.data),
                     diagnostic_table(estimation)};
  if (!estimation.tests.empty()) {
    document.tables.insert(document.tables.begin() + 1, test_table(estimation));
  }
  reports::Slugs slugs;
  for (Table& table : document.tables) {
    table.id = slugs.make(fmt::format("table {} {}", estimator.name(), table.caption));
    std::erase(table.notes, "");
  }
  for (const std::string& warning : estimation.warnings) {
    document.warnings.push_back("Warning: " + warning);
  }
  return document;
}

}  // namespace

std::string estimation_text(const Estimation& estimation, bool colour) {
  return reports::text_report(estimation_document(estimation), colour);
}

std::string estimation_latex(const Estimation& estimation) {
  reports::Document document = estimation_document(estimation);
  // The first table must stand alone, since a paper may take no other.
  Table& first = document.tables.front();
  first.caption = document.title;
  first.notes.insert(first.notes.begin(), document.introduction.front());
  first.notes.push_back(reports::joined(std::exchange(document.warnings, {}), " "));
  std::string text;
  for (const ReportFile& file : reports::latex_tables(document)) text += file.text;
  return text;
}

}  // namespace bundlesim
