#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/paper/notes.hpp"
#include "reports/summary/sample_sizes.hpp"
#include "reports/summary/warnings.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The shortest text that reads back as the number; "" for NaN.
std::string csv_number(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

/// design,estimator,n,tuning
std::string csv_cell(const Series& series, const Point& point) {
  return fmt::format("{},{},{},{}", escape_csv(series.design), escape_csv(series.label),
                     point.cell().n, escape_csv(settings_key(point.tuning.all())));
}

/// method,run
std::string csv_source(const Summary& summary, const Series& series) {
  return escape_csv(series.estimator) + ',' + escape_csv(summary.runs[series.run].name);
}

/// constants,interval,warnings
std::string csv_context(const Point& point, const std::vector<std::string>& warnings) {
  const Cell& cell = point.cell();
  return fmt::format("{},{},{}",
                     escape_csv(settings_key({cell.constants.begin(), cell.constants.end()})),
                     escape_csv(interval_kind(cell)), escape_csv(joined(warnings, " | ")));
}

/// table,published,z,match
std::string csv_comparison(const Figure& figure) {
  const std::optional<bool> match = figure.matches();
  return fmt::format("{},{},{},{}", figure.table != nullptr ? figure.table->name : "",
                     csv_number(figure.published), csv_number(figure.z),
                     match ? fmt::to_string(*match) : "");
}

void write_point_replications(std::ostream& out, const Point& point, const std::string& cell,
                              const std::string& source, const std::string& context, bool timed) {
  const CellResults& results = *point.results;
  std::vector<std::string> names;
  std::vector<std::string> variables;
  for (const Quantity& quantity : results.cell.quantities) {
    names.push_back(escape_csv(quantity.name));
    variables.push_back(escape_csv(point.variable(quantity.name)));
  }
  for (std::size_t row = 0; row < results.size(); ++row) {
    const std::uint32_t status = results.status[row];
    const std::string failure = status == 0 ? "" : escape_csv(results.reasons[status - 1]);
    const std::uint32_t warned = results.warned.empty() ? 0 : results.warned[row];
    std::string extras = warned == 0 ? "" : escape_csv(joined(results.warnings[warned - 1], " | "));
    if (timed)
      extras += ',' + csv_number(results.seconds.empty() ? kMissing : results.seconds[row]);
    for (const std::size_t q : point.quantities) {
      const Estimate& e = results.estimate(row, q);
      out << fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", cell,
                         results.replication[row], names[q], csv_number(results.cell.truth[q]),
                         csv_number(e.value), csv_number(e.lower), csv_number(e.upper),
                         csv_number(e.standard_error), e.at_edge,
                         csv_number(results.criterion[row]), failure, source,
                         results.revision.empty() ? 1 : results.revision[row], variables[q],
                         context, csv_number(e.p_value), extras);
    }
  }
}

/// The rows of an answer to --solve, which has no n of its own.
void write_needed_size(std::ostream& out, const Summary& summary, const NeededSize& needed) {
  const Series& series = *needed.series;
  const Point& point = *needed.point;
  for (const auto& [name, n] :
       {std::pair("N", needed.n), {"N_LOWER", needed.lower}, {"N_UPPER", needed.upper}}) {
    out << fmt::format("{},{},,{},{},{}({}),{},,,,{},,,,,,,{},{},,,,\n", escape_csv(series.design),
                       escape_csv(series.label), escape_csv(settings_key(point.tuning.all())),
                       escape_csv(needed.parameter), name, needed.goal, csv_number(n),
                       csv_source(summary, series), escape_csv(point.variable(needed.parameter)),
                       csv_context(point, {needed.remark}));
  }
}

}  // namespace

void write_figures_csv(std::ostream& out, const Summary& summary) {
  const std::vector<NeededSize> sizes = needed_sizes(summary);
  out << "design,estimator,n,tuning,parameter,statistic,value,mcse,replications,failed,method,run,"
         "table,published,z,match,gap_percent,truth,variable,constants,interval,warnings,"
         "missing,level,null,truth_error\n";
  for (const std::vector<Series>* list : {&summary.series, &summary.differences}) {
    const bool own = list == &summary.series;
    for (const Series& series : *list) {
      const std::string source = csv_source(summary, series);
      for (const Point& point : series.points) {
        const std::string cell = csv_cell(series, point);
        const std::string context =
            csv_context(point, own ? cell_warnings(summary, series, point)
                                   : standing_warnings(summary.runs[series.run], point));
        for (const Figure& figure : point.figures) {
          const Statistic& statistic = *figure.statistic;
          const std::string& parameter = figure.parameter;
          out << fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", cell,
                             escape_csv(parameter), statistic.name,
                             csv_number(figure.measure.value), csv_number(figure.measure.mcse),
                             figure.measure.count, point.failed, source, csv_comparison(figure),
                             csv_number(figure.gap_percent),
                             csv_number(point.cell().truth[point.quantity(parameter)]),
                             escape_csv(point.variable(parameter)), context, point.missing(figure),
                             csv_number(point.level(figure)), csv_number(point.null_value(figure)),
                             csv_number(point.truth_error(parameter)));
        }
      }
    }
  }
  for (const NeededSize& needed : sizes) write_needed_size(out, summary, needed);
}

void write_replications_csv(std::ostream& out, const Summary& summary) {
  const bool timed = std::ranges::any_of(summary.options.statistics, [](const std::string& name) {
    return upper_case(name) == "TIME";
  });
  out << "design,estimator,n,tuning,replication,parameter,truth,estimate,lower,upper,"
         "standard_error,at_edge,criterion,failure,method,run,revision,variable,constants,interval,"
         "warnings,p_value,fit_warnings"
      << (timed ? ",seconds\n" : "\n");
  for (const Series& series : summary.series) {
    for (const Point& point : series.points) {
      write_point_replications(
          out, point, csv_cell(series, point), csv_source(summary, series),
          csv_context(point, standing_warnings(summary.runs[series.run], point)), timed);
    }
  }
}

}  // namespace bundlesim::reports
