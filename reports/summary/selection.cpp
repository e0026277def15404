#include "reports/summary/selection.hpp"

#include <cmath>

#include "model/error.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

void require_known(const std::vector<std::string>& asked, const std::vector<std::string>& known,
                   const std::string& flag, std::string_view kind) {
  for (const std::string& name : asked) {
    if (!has(known, name)) throw InputError(flag, unknown_name(kind, name, known));
  }
}

bool asks_for(const std::vector<std::string>& asked, const std::string& name) {
  return asked.empty() || has(asked, name);
}

std::vector<const Statistic*> statistics_named(const std::vector<std::string>& names) {
  std::vector<const Statistic*> statistics;
  for (const std::string& name : names) {
    if (upper_case(name) != "ALL") {
      add_once(statistics, &statistic_named(name));
      continue;
    }
    for (const Statistic& statistic : all_statistics()) add_once(statistics, &statistic);
  }
  return statistics;
}

const std::vector<const Statistic*>& default_statistics(double truth) {
  static const auto with_truth =
      statistics_named({"MBIAS", "RMSE", "MED", "MAD", "COVERAGE", "LENGTH", "DETECTED"});
  static const auto without_truth = statistics_named({"MEAN", "SD", "LENGTH", "DETECTED"});
  return std::isnan(truth) ? without_truth : with_truth;
}

}  // namespace

Selection::Selection(std::span<const Results> runs, const ReportOptions& options)
    : options_(options), statistics_(statistics_named(options.statistics)) {
  std::vector<std::string> designs;
  std::vector<std::string> labels;
  std::vector<std::string> estimators;
  std::vector<std::string> parameters;
  for (const Results& run : runs) {
    for (const CellResults& results : run.cells) {
      add_once(designs, results.cell.design);
      add_once(labels, results.cell.label);
      add_once(estimators, results.cell.label);
      add_once(estimators, results.cell.estimator);
      for (const Quantity& quantity : results.cell.quantities) add_once(parameters, quantity.name);
    }
  }
  require_known(options.designs, designs, "--designs", "design");
  require_known(options.estimators, estimators, "--estimators", "estimator");
  require_known(options.parameters, parameters, "--parameters", "parameter");
  require_known(options.paired, labels, "--paired", "label");
  for (const std::string& name : options.tables) tables_.push_back(&paper_table(name, "--tables"));
}

bool Selection::takes(const Results& run, const Cell& cell) const {
  const PaperDesign* paper = paper_design_of(run, cell);
  return asks_for(options_.designs, cell.design) &&
         (asks_for(options_.estimators, cell.label) || has(options_.estimators, cell.estimator)) &&
         (in_tables(paper, cell, Topic::kEstimates) || in_tables(paper, cell, Topic::kIntervals));
}

bool Selection::takes(const Quantity& quantity) const {
  return asks_for(options_.parameters, quantity.name);
}

std::vector<const Statistic*> Selection::statistics(const Point& point,
                                                    std::size_t quantity) const {
  const Cell& cell = point.cell();
  const bool test = cell.quantities[quantity].kind == Quantity::Kind::kTest;
  auto suited = statistics_.empty() ? default_statistics(cell.truth[quantity]) : statistics_;
  std::erase_if(suited, [&](const Statistic* statistic) {
    return (statistic->topic == Topic::kTests) != test ||
           !in_tables(point.paper, cell, statistic->topic);
  });
  return suited;
}

bool Selection::in_tables(const PaperDesign* paper, const Cell& cell, Topic topic) const {
  return tables_.empty() || has(tables_, paper_table_of(paper, cell, topic));
}

const PaperTable* paper_table_of(const PaperDesign* paper, const Cell& cell, Topic topic) {
  return paper == nullptr || topic == Topic::kTests
             ? nullptr
             : find_paper_table(std::string(paper->stands_for), cell.estimator,
                                topic == Topic::kIntervals);
}

}  // namespace bundlesim::reports
