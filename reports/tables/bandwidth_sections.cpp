#include <fmt/format.h>

#include <cmath>

#include "reports/summary/bandwidths.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// A value at an end of the grid stands for all beyond it.
Entry constant_entry(const BandwidthProfile& profile, double value) {
  const char* beyond = !profile.at_end(value) ? "" : value <= profile.values.front() ? "≤" : "≥";
  return {fmt::format("{}{:.3g}", beyond, value)};
}

std::string sweep_subject(const BandwidthSweep& sweep) {
  return sweep.axis + " for " + symbol(sweep.parameter);
}

Table constants_table(const Summary& summary, const Series& series,
                      const std::vector<BandwidthSweep>& sweeps) {
  Table table{"",
              summary.title(series) + ": the best constant at each N",
              {{"", "", ""},
               {{"Best", {"constant", "RMSE"}},
                {"95% interval", {"from", "to"}},
                {fmt::format("RMSE within {:.0f}%", 100 * (kNearBest - 1)), {"from", "to"}}},
               {}},
              {"Interpolated between the grid's points, with any other bandwidth at its best. The "
               "interval is for the Monte Carlo error. ≤ and ≥ mark the grid's own ends."}};
  for (const BandwidthSweep& sweep : sweeps) {
    if (sweep.series != &series) continue;
    for (const BandwidthProfile& profile : sweep.profiles) {
      Row row{{sweep_subject(sweep), settings_text(sweep.held), sample_size(profile.n())},
              {constant_entry(profile, profile.best),
               {decimal(profile.rmse, summary.options.digits), profile.points.front()->fits()}}};
      for (const double end :
           {profile.interval.low, profile.interval.high, profile.near.low, profile.near.high}) {
        row.entries.push_back(constant_entry(profile, end));
      }
      table.body.rows.push_back(std::move(row));
    }
  }
  hide_repeats(table.body.rows, 2);
  table.design = series.design;
  table.read_across = true;
  return table;
}

Table exponents_table(const Summary& summary, const std::vector<BandwidthSweep>& sweeps) {
  constexpr int kDigits = 3;
  Table table{"",
              "The power of N in the bandwidth",
              {{"", "", ""}, {{"Best", {"power", "MCSE"}}, {"Estimator's", {"power"}}}, {}},
              {"Fitted to the sizes at which the best constant's interval lies inside the grid; a "
               "dash where fewer than two do. Both powers leave aside the estimator's factor in "
               "log N. Where they agree, one constant serves every N."}};
  for (const BandwidthSweep& sweep : sweeps) {
    table.body.rows.push_back(
        {{summary.title(*sweep.series), sweep_subject(sweep), settings_text(sweep.held)},
         {{decimal(sweep.exponent.value, kDigits)},
          {bracketed(sweep.exponent.mcse, kDigits)},
          {decimal(sweep.own_exponent, kDigits)}}});
    if (std::isnan(sweep.own_exponent)) {
      add_once(table.notes,
               "Where an estimator states no power, the fitted one is that of its option.");
    }
  }
  hide_repeats(table.body.rows, 2);
  return table;
}

Table choices_table(const Summary& summary, const Series& series,
                    const std::vector<ChoiceVerdict>& verdicts) {
  const int digits = summary.options.digits;
  Table table{
      "",
      summary.title(series) + ": chosen for each sample, against the best fixed point",
      {{"", "", "Best fixed"}, {{"RMSE", {"chosen", "fixed", "ratio", "MCSE"}}}, {}},
      {"The ratio and its MCSE are paired, on the samples that both fitted. The fixed point is "
       "picked on those samples with the truth in hand, which flatters it."}};
  for (const ChoiceVerdict& verdict : verdicts) {
    if (verdict.series != &series) continue;
    const auto rmse = [&](const Point* point) {
      return measure_entry(point->find(verdict.parameter, "RMSE")->measure, digits);
    };
    Settings fixed = verdict.fixed->tuning.options;
    std::erase_if(fixed,
                  [&](const auto& setting) { return has(verdict.point->tuning.options, setting); });
    table.body.rows.push_back(
        {{verdict.point->place(), symbol(verdict.parameter),
          joined({verdict.fixed_series == &series ? "" : verdict.fixed_series->label,
                  settings_text(fixed)},
                 ", ")},
         {rmse(verdict.point),
          rmse(verdict.fixed),
          {decimal(verdict.ratio.value, 2)},
          {bracketed(verdict.ratio.mcse, 2)}}});
    if (verdict.ratio.count == 0) add_once(table.notes, "A choice that often fails has no ratio.");
  }
  hide_repeats(table.body.rows, 1);
  table.design = series.design;
  return table;
}

}  // namespace

Section bandwidth_section(const Summary& summary) {
  Section section{"Bandwidths"};
  const auto add = [&](Table table) {
    if (!table.body.rows.empty()) section.tables.push_back(settle(std::move(table)));
  };
  const std::vector<BandwidthSweep> sweeps = bandwidth_sweeps(summary);
  const std::vector<ChoiceVerdict> verdicts = choice_verdicts(summary);
  for (const Series& series : summary.series) add(constants_table(summary, series, sweeps));
  add(exponents_table(summary, sweeps));
  for (const Series& series : summary.series) add(choices_table(summary, series, verdicts));
  return section;
}

}  // namespace bundlesim::reports
