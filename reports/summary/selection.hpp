#pragma once

#include <span>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// Reads the NAME=NUMBER items of a flag. Throws InputError, with the example, if one is not that.
std::vector<std::pair<std::string, double>> read_equations(const std::vector<std::string>& items,
                                                           const std::string& flag,
                                                           const std::string& example);

/// The cells, quantities and statistics that the options of a report ask for.
class Selection {
 public:
  /// Throws InputError for a name that the runs do not have. Keeps a reference to the options.
  Selection(std::span<const Results> runs, const ReportOptions& options);

  bool takes(const Results& run, const Cell& cell) const;
  bool takes(const Quantity& quantity) const;
  /// Those that suit the quantity.
  std::vector<const Statistic*> statistics(const Point& point, std::size_t quantity) const;
  const std::vector<std::pair<std::string, double>>& nulls() const { return nulls_; }

 private:
  bool in_tables(const PaperDesign* paper, const Cell& cell, Topic topic) const;

  const ReportOptions& options_;
  std::vector<std::pair<std::string, double>> nulls_;
  /// For quantities that have a true value, and for others.
  std::vector<const Statistic*> with_truth_;
  std::vector<const Statistic*> without_truth_;
  std::vector<const PaperTable*> tables_;
};

/// The paper's table on this topic for the cell's estimator, or null, as when `paper` is.
const PaperTable* paper_table_of(const PaperDesign* paper, const Cell& cell, Topic topic);

}  // namespace bundlesim::reports
