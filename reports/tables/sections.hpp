#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"
#include "reports/tables/table.hpp"

/// Summary → the parts of a report. A part that has nothing to say is empty.
namespace bundlesim::reports {

struct Section {
  std::string title;
  std::vector<std::string> paragraphs{};
  std::vector<Table> tables{};
  /// Whether it comes first even on a terminal.
  bool opens = false;

  bool empty() const { return paragraphs.empty() && tables.empty(); }
};

/// Tables in the paper's layout: sample sizes and grid points down, parameters and statistics
/// across. One for the estimates and one for the intervals of each design and label.
std::vector<Table> figure_tables(const Summary& summary);
/// The same for the summary's paired differences.
Section paired_section(const Summary& summary);
/// The tests' rates of detection and of rejection.
Section detection_section(const Summary& summary);

/// The count of figures that match the paper's.
Section match_section(const Summary& summary);
/// For each design, the bias, RMSE and coverage of its estimators, if it has several.
Section side_by_side_section(const Summary& summary);
/// Over several designs, each estimator's worst coverage and its RMSE relative to the best.
Section records_section(const Summary& summary);
/// The best point of each grid.
Section best_section(const Summary& summary);
/// Every grid point's distance from the best.
Section gap_section(const Summary& summary);
/// Over several N, the best constant of each bandwidth; and a chosen one against the best fixed.
Section bandwidth_section(const Summary& summary);
/// The N that meets each goal of the options.
Section size_section(const Summary& summary);
/// RMSE, its rate and coverage at the largest n, for the series that have no grid.
Section overview_section(const Summary& summary);
/// Failed fits, fits that warned, and estimates at the edge of the search box.
Section trouble_section(const Summary& summary);

}  // namespace bundlesim::reports
