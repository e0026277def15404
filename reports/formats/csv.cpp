#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/paper/notes.hpp"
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
std::string csv_context(const Summary& summary, const Series& series, const Point& point) {
  const Cell& cell = point.cell();
  return fmt::format("{},{},{}",
                     escape_csv(settings_key({cell.constants.begin(), cell.constants.end()})),
                     escape_csv(interval_kind(cell)),
                     escape_csv(joined(cell_warnings(summary.runs[series.run], point), " | ")));
}

/// table,published,z,match
std::string csv_comparison(const Figure& figure) {
  const std::optional<bool> match = figure.matches();
  return fmt::format("{},{},{},{}", figure.table != nullptr ? figure.table->name : "",
                     csv_number(figure.published), csv_number(figure.z),
                     match ? fmt::to_string(*match) : "");
}

void write_point_replications(std::ostream& out, const Point& point, const std::string& cell,
                              const std::string& source, const std::string& context) {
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
    for (const std::size_t q : point.quantities) {
      const Estimate& e = results.estimate(row, q);
      out << fmt::format(
          "{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", cell, results.replication[row],
          names[q], csv_number(results.cell.truth[q]), csv_number(e.value), csv_number(e.lower),
          csv_number(e.upper), csv_number(e.standard_error), e.at_edge,
          csv_number(results.criterion[row]), failure, source,
          results.revision.empty() ? 1 : results.revision[row], variables[q], context);
    }
  }
}

}  // namespace

void write_figures_csv(std::ostream& out, const Summary& summary) {
  out << "design,estimator,n,tuning,parameter,statistic,value,mcse,replications,failed,method,run,"
         "table,published,z,match,gap_percent,truth,variable,constants,interval,warnings\n";
  for (const std::vector<Series>* list : {&summary.series, &summary.differences}) {
    for (const Series& series : *list) {
      const std::string source = csv_source(summary, series);
      for (const Point& point : series.points) {
        const std::string cell = csv_cell(series, point);
        const std::string context = csv_context(summary, series, point);
        for (const Figure& figure : point.figures) {
          out << fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{}\n", cell,
                             escape_csv(figure.parameter), figure.statistic->name,
                             csv_number(figure.measure.value), csv_number(figure.measure.mcse),
                             figure.measure.count, point.failed, source, csv_comparison(figure),
                             csv_number(figure.gap_percent),
                             csv_number(point.cell().truth[point.quantity(figure.parameter)]),
                             escape_csv(point.variable(figure.parameter)), context);
        }
      }
    }
  }
}

void write_replications_csv(std::ostream& out, const Summary& summary) {
  out << "design,estimator,n,tuning,replication,parameter,truth,estimate,lower,upper,"
         "standard_error,at_edge,criterion,failure,method,run,revision,variable,constants,interval,"
         "warnings\n";
  for (const Series& series : summary.series) {
    for (const Point& point : series.points) {
      write_point_replications(out, point, csv_cell(series, point), csv_source(summary, series),
                               csv_context(summary, series, point));
    }
  }
}

}  // namespace bundlesim::reports
