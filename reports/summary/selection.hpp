#pragma once

#include <span>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// The cells, quantities and statistics that the options of a report ask for.
class Selection {
 public:
  /// Throws InputError for a name that the runs do not have. Keeps a reference to the options.
  Selection(std::span<const Results> runs, const ReportOptions& options);

  bool takes(const Results& run, const Cell& cell) const;
  bool takes(const Quantity& quantity) const;
  /// Those that suit the quantity.
  std::vector<const Statistic*> statistics(const Point& point, std::size_t quantity) const;

 private:
  bool in_tables(const PaperDesign* paper, const Cell& cell, Topic topic) const;

  const ReportOptions& options_;
  std::vector<const Statistic*> statistics_;
  std::vector<const PaperTable*> tables_;
};

/// The paper's table on this topic for the cell's estimator, or null, as when `paper` is.
const PaperTable* paper_table_of(const PaperDesign* paper, const Cell& cell, Topic topic);

}  // namespace bundlesim::reports
