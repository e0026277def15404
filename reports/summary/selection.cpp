#include "reports/summary/selection.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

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
    // TIME differs from run to run, so it comes only by name.
    for (const Statistic& statistic : all_statistics()) {
      if (statistic.name != "TIME") add_once(statistics, &statistic);
    }
  }
  return statistics;
}

/// Those that the options name, or else the defaults, and then those that other options call for.
std::vector<const Statistic*> wanted_statistics(const ReportOptions& options,
                                                const std::vector<std::string>& defaults) {
  auto wanted = statistics_named(options.statistics.empty() ? defaults : options.statistics);
  const auto add = [&](const std::string& name, const std::string& flag) {
    add_once(wanted, &statistic_named(name, flag));
  };
  const auto tests = [](const Statistic* one) { return one->topic == Topic::kRejections; };
  if (!options.nulls.empty() && std::ranges::none_of(wanted, tests)) {
    add("REJECT", "--null");
    add("REJECT_ADJ", "--null");
  }
  if (!options.levels.empty() && std::ranges::none_of(wanted, &Statistic::has_levels)) {
    add("COVERAGE", "--level");
  }
  const std::size_t plain = wanted.size();
  for (const std::string& text : options.levels) {
    const Value level = number_option("level", 0.95, 0.5, 0.9999, "").read(text, "--level");
    for (std::size_t i = 0; i < plain; ++i) {
      if (!wanted[i]->has_levels() || !std::isnan(wanted[i]->level)) continue;
      add_once(wanted, &statistic_at(*wanted[i], std::get<double>(level)));
    }
  }
  for (const auto& goal : read_equations(options.goals, "--solve", "RMSE=0.1")) {
    add(goal.first, "--solve");
  }
  return wanted;
}

}  // namespace

std::vector<std::pair<std::string, double>> read_equations(const std::vector<std::string>& items,
                                                           const std::string& flag,
                                                           const std::string& example) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  std::vector<std::pair<std::string, double>> equations;
  for (const std::string& item : items) {
    const std::size_t sign = item.find('=');
    try {
      const std::string number =
          sign == std::string::npos || sign == 0 ? "" : item.substr(sign + 1);
      const Value value = number_option("", 0.0, -kLargest, kLargest, "").read(number, flag);
      equations.emplace_back(item.substr(0, sign), std::get<double>(value));
    } catch (const InputError&) {
      throw InputError(flag,
                       fmt::format("expected NAME=NUMBER, such as {}, found '{}'", example, item));
    }
  }
  return equations;
}

Selection::Selection(std::span<const Results> runs, const ReportOptions& options)
    : options_(options),
      nulls_(read_equations(options.nulls, "--null", "beta=1")),
      with_truth_(wanted_statistics(options, {"MBIAS", "RMSE", "MED", "MAD", "COVERAGE", "LENGTH",
                                              "REJECT", "REJECT_ADJ", "DETECTED"})),
      without_truth_(wanted_statistics(
          options, {"MEAN", "SD", "LENGTH", "REJECT", "REJECT_ADJ", "DETECTED"})) {
  std::vector<std::string> constants;
  std::vector<std::string> designs;
  std::vector<std::string> labels;
  std::vector<std::string> estimators;
  std::vector<std::string> parameters;
  for (const Results& run : runs) {
    for (const CellResults& results : run.cells) {
      add_once(designs, results.cell.design);
      for (const auto& constant : results.cell.constants) add_once(constants, constant.first);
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
  for (const std::string& name : constants) add_once(parameters, name);
  std::vector<std::string> tested;
  for (const auto& null : nulls_) {
    if (has(tested, null.first)) throw InputError("--null", "'" + null.first + "' has two values");
    tested.push_back(null.first);
  }
  require_known(tested, parameters, "--null", "parameter or constant");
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
  auto suited = std::isnan(cell.truth[quantity]) ? without_truth_ : with_truth_;
  std::erase_if(suited, [&](const Statistic* statistic) {
    // A test by a lower bound has its own rate, which can be adjusted for size like any other.
    const bool of_any = statistic->name == "REJECT_ADJ" || statistic->name == "TIME";
    return (!of_any && (statistic->topic == Topic::kTests) != test) ||
           !in_tables(point.paper, cell, statistic->topic);
  });
  return suited;
}

bool Selection::in_tables(const PaperDesign* paper, const Cell& cell, Topic topic) const {
  return tables_.empty() || has(tables_, paper_table_of(paper, cell, topic));
}

const PaperTable* paper_table_of(const PaperDesign* paper, const Cell& cell, Topic topic) {
  return paper == nullptr || topic == Topic::kTests || topic == Topic::kRejections
             ? nullptr
             : find_paper_table(std::string(paper->stands_for), cell.estimator,
                                topic == Topic::kIntervals);
}

}  // namespace bundlesim::reports
