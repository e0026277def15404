#include "applied/output/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "applied/fitting/blocks.hpp"
#include "applied/remarks/caveats.hpp"
#include "reports/words.hpp"

namespace bundlesim {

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

reports::Table choice_table(const Estimation& estimation) {
  const DataSummary& data = estimation.data;
  const std::vector<double>& weighted = estimation.weighted_shares;
  reports::Table table{"", "Choices", {{"Choice"}, {{"", {"Rows", "Share"}}}, {}}};
  if (!weighted.empty()) table.body.groups[0].heads.emplace_back("Weighted");
  for (int choice = 0; choice < data.layout.choices(); ++choice) {
    const int count = data.choice_counts[choice];
    table.body.rows.push_back(
        {{goods_label(choice, data.goods)},
         {{reports::grouped(count)}, {figure(static_cast<double>(count) / data.rows, 3)}}});
    if (!weighted.empty()) table.body.rows.back().entries.push_back({figure(weighted[choice], 3)});
  }
  return table;
}

reports::Table diagnostic_table(const Estimation& estimation) {
  reports::Table table{"", "Diagnostics", {{"Figure"}, {{"", {"Value"}}}, {}}};
  if (!std::isnan(estimation.criterion)) {
    table.body.rows.push_back({{"criterion"}, {{figure(estimation.criterion)}}});
  }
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

reports::Table candidate_table(const Estimation& estimation) {
  reports::Table table{"", "Estimated error at each candidate", {{"Option"}, {{"", {}}}, {}}};
  std::set<double> candidates;
  for (const Curve& curve : estimation.choices) candidates.insert(curve.at.begin(), curve.at.end());
  for (const double at : candidates) table.body.groups[0].heads.push_back(to_text(at));
  for (const Curve& curve : estimation.choices) {
    reports::Row& row = table.body.rows.emplace_back(reports::Row{{curve.parameter}, {}});
    for (const double at : candidates) {
      const auto own = std::ranges::find(curve.at, at);
      row.entries.push_back(
          {own == curve.at.end() ? "" : figure(curve.criterion[own - curve.at.begin()], 2)});
    }
  }
  table.notes = {"Each is a root mean squared error over the least in its row, which was chosen."};
  return table;
}

reports::Table test_table(const Estimation& estimation) {
  reports::Table table{
      "", "Interaction test", {{"Test"}, {{"", {"Statistic", "Lower bound", "Detected"}}}, {}}};
  for (const InteractionTest& test : estimation.tests) {
    const Estimate& e = test.statistic;
    const int decimals = decimals_for(std::fmax(std::abs(e.value), std::abs(e.lower)), 4);
    table.body.rows.push_back({{test.name},
                               {{figure(e.value, decimals)},
                                {figure(e.lower, decimals)},
                                {test.detected() ? "yes" : "no"}}});
  }
  const std::string version = estimation.method.text_of("interaction_test");
  if (!version.empty()) table.caption += ", " + version + " sample";
  table.notes = {
      "An interaction is detected when the bootstrap's one-sided lower bound is above zero. Where "
      "none is detected, there may still be one that is weak for this sample size.",
      reports::joined(test_caveats(estimation), " ")};
  return table;
}

}  // namespace bundlesim
