#include "reports/summary/summary.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>

#include "model/error.hpp"
#include "reports/paper/notes.hpp"
#include "reports/summary/nulls.hpp"
#include "reports/summary/paired.hpp"
#include "reports/summary/selection.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Older formats name them only in their provenance, as "AVX2; AVX-512".
std::vector<std::string> sets_behind(const Results& results, std::int64_t stored) {
  std::vector<std::string> sets;
  for (const CellResults& cell : results.cells) {
    for (const auto& [set, fits] : cell.instruction_sets) {
      add_once(sets, set);
      stored -= fits;
    }
  }
  for (const auto& [name, list] : results.provenance) {
    for (std::size_t at = 0; stored > 0 && name == "SIMD target" && at < list.size();) {
      const std::size_t end = std::min(list.find("; ", at), list.size());
      add_once(sets, list.substr(at, end - at));
      at = end + 2;
    }
  }
  return sets;
}

std::vector<Run> runs_of(std::span<const Results> all, const ReportOptions& options) {
  std::vector<Run> runs;
  std::map<std::string, int> uses;
  for (const Results& results : all) {
    Run run{.results = &results,
            .name = results.protocol.empty() ? results.title : results.protocol,
            .compared = options.compare.value_or(!results.protocol.empty())};
    for (const CellResults& cell : results.cells) {
      run.stored += std::ssize(cell.replication);
      run.missing += std::max<std::int64_t>(cell.cell.planned - std::ssize(cell.replication), 0);
    }
    run.instruction_sets = sets_behind(results, run.stored);
    if (run.name.empty()) run.name = "run";
    ++uses[run.name];
    runs.push_back(std::move(run));
  }
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (uses[runs[i].name] > 1) runs[i].name += fmt::format(" {}", i + 1);
  }
  return runs;
}

const PaperFigure* paper_figure(const PaperTable& table, std::int64_t n,
                                const std::string& parameter, std::string_view statistic) {
  for (const PaperFigure& paper : table.figures) {
    if (paper.n == n && paper.parameter == parameter && paper.statistic == statistic) return &paper;
  }
  return nullptr;
}

void compare_with_paper(Figure& figure, const Point& point, const Run& run) {
  const Cell& cell = point.cell();
  const std::string_view statistic = figure.statistic->name;
  const PaperTable* table = paper_table_of(point.paper, cell, figure.statistic->topic);
  if (table == nullptr) return;
  const PaperFigure* paper = paper_figure(*table, cell.n, figure.parameter, statistic);
  if (paper == nullptr) return;
  figure.table = table;
  figure.published = paper->value;
  if (!aims_at_paper(run.results->protocol)) return;
  const double gap = figure.measure.value - paper->value;
  const bool bias = statistic == "MBIAS" || statistic == "MED";
  const PaperFigure* unit = bias ? paper_figure(*table, cell.n, figure.parameter, "RMSE") : paper;
  figure.z = gap / error_against_paper(figure);
  if (unit != nullptr) figure.gap_percent = 100 * gap / unit->value;
}

Point point_of(const CellResults& results, Tuning tuning, const Selection& selection,
               const Run& run) {
  const Cell& cell = results.cell;
  const std::int64_t succeeded = std::ranges::count(results.status, 0U);
  Point point{&results, std::move(tuning), {}, {}, std::ssize(results.status) - succeeded};
  point.paper = paper_design_of(*run.results, cell);
  for (std::size_t q = 0; q < cell.quantities.size(); ++q) {
    if (selection.takes(cell.quantities[q])) point.quantities.push_back(q);
  }
  return point;
}

void fill_figures(Point& point, const Selection& selection, const Run& run) {
  for (const std::size_t q : point.quantities) {
    const Quantity& quantity = point.cell().quantities[q];
    for (const Statistic* statistic : selection.statistics(point, q)) {
      Figure figure{
          quantity.name, statistic,
          reduce(statistic->reduction, terms_of(*point.results, q, *statistic, point.nulls[q]))};
      // A cell with no fit keeps its row, though nothing tells whether it would have intervals.
      const bool placeholder = point.failed == point.fits() && !statistic->has_levels();
      if (figure.measure.count == 0 && !placeholder) continue;
      if (run.compared) compare_with_paper(figure, point, run);
      point.figures.push_back(std::move(figure));
    }
  }
}

void add_series(Summary& summary, std::size_t run, const Selection& selection) {
  const std::vector<CellResults>& cells = summary.runs[run].results->cells;
  std::vector<Tuning> tunings = tunings_of(cells);
  std::map<std::array<std::string, 3>, std::size_t> positions;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Cell& cell = cells[i].cell;
    if (!selection.takes(*summary.runs[run].results, cell)) continue;
    Point point = point_of(cells[i], std::move(tunings[i]), selection, summary.runs[run]);
    if (point.quantities.empty()) continue;
    const auto [position, fresh] =
        positions.try_emplace({cell.design, cell.estimator, cell.label}, summary.series.size());
    if (fresh) summary.series.push_back({run, cell.design, cell.estimator, cell.label, {}});
    summary.series[position->second].points.push_back(std::move(point));
  }
}

/// Refuses a request that no figure answers, unless that is for want of results.
void require_figures(const Summary& summary, const Selection& selection) {
  const auto none = [&](const auto& wanted) {
    bool fitted = false;
    for (const Series& series : summary.series) {
      for (const Point& point : series.points) {
        for (const Figure& figure : point.figures) {
          if (wanted(point, figure)) return false;
        }
        fitted = fitted || point.failed < point.fits();
      }
    }
    return fitted || summary.series.empty();
  };
  const ReportOptions& options = summary.options;
  if (none([](const Point&, const Figure&) { return true; })) {
    const bool untested = options.nulls.empty() &&
                          std::ranges::any_of(options.statistics, [](const std::string& name) {
                            return upper_case(name).starts_with("REJECT");
                          });
    throw InputError(fmt::format(
        "the results have no figure in this selection of tables, designs, estimators, parameters "
        "and statistics{}",
        untested ? "; REJECT needs p-values, or a value such as --null beta=1" : ""));
  }
  for (const auto& null : selection.nulls()) {
    const std::string& name = null.first;
    const auto tests = [&](const Point& point, const Figure& figure) {
      return figure.statistic->topic == Topic::kRejections &&
             (figure.parameter == name || point.cell().constants.contains(name));
    };
    if (!none(tests)) continue;
    throw InputError("--null", fmt::format("no selected fit has an interval, a standard error or a "
                                           "p-value that tests '{}'",
                                           name));
  }
  const auto at_level = [](const Point&, const Figure& figure) {
    return !std::isnan(figure.statistic->level);
  };
  if (!options.levels.empty() && none(at_level)) {
    throw InputError("--level", "no selected fit has a standard error or a p-value");
  }
}

}  // namespace

std::optional<bool> Figure::matches() const {
  return std::isnan(z) ? std::nullopt : std::optional(std::abs(z) <= kMatchLimit);
}

std::string Summary::title(const Series& one) const {
  return joined({one.design, label(one)}, ", ");
}

std::string Summary::label(const Series& one) const {
  return joined({one.label, runs.size() > 1 ? runs[one.run].name : ""}, ", ");
}

std::vector<std::string> Summary::designs() const {
  std::vector<std::string> names;
  for (const Series& one : series) add_once(names, one.design);
  return names;
}

Summary summarise(std::span<const Results> runs, const ReportOptions& options) {
  if (options.digits < 0 || options.digits > 10) {
    throw InputError("--digits", fmt::format("{} is not from 0 to 10", options.digits));
  }
  const Selection selection(runs, options);
  Summary summary{options, runs_of(runs, options), {}, {}};
  for (std::size_t run = 0; run < runs.size(); ++run) add_series(summary, run, selection);
  for (Series& series : summary.series) {
    place_nulls(series, selection.nulls());
    for (Point& point : series.points) fill_figures(point, selection, summary.runs[series.run]);
  }
  require_figures(summary, selection);
  summary.differences = paired_series(summary.series, options.paired);
  return summary;
}

double error_against_paper(const Figure& figure) {
  const Measure& ours = figure.measure;
  const auto count = static_cast<double>(ours.count);
  if (figure.statistic->reduction == Reduction::kRate) {
    // Our own share may be 0 or 1, which has an MCSE of 0, so the two shares are pooled.
    const double share =
        (count * ours.value + kPaperReplications * figure.published) / (count + kPaperReplications);
    return std::sqrt(share * (1 - share) * (1 / count + 1.0 / kPaperReplications));
  }
  constexpr double kRounding = 0.0005;
  const double both = 1 + count / kPaperReplications;
  return std::sqrt(ours.mcse * ours.mcse * both + kRounding * kRounding);
}

std::vector<std::string> parameters_with(const Series& series, std::string_view statistic) {
  std::vector<std::string> parameters;
  for (const Point& point : series.points) {
    for (const Figure& figure : point.figures) {
      if (figure.statistic->name == statistic && figure.measure.count > 0) {
        add_once(parameters, figure.parameter);
      }
    }
  }
  return parameters;
}

}  // namespace bundlesim::reports
