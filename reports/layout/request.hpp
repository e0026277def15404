#pragma once

#include <span>
#include <string>
#include <vector>

#include "reports/layout/factors.hpp"

/// What the options ask of a table or a figure of the user's own.
namespace bundlesim::reports {

inline bool asks_for_table(const ReportOptions& options) {
  return !options.rows.empty() || !options.columns.empty();
}
inline bool asks_for_figure(const ReportOptions& options) { return !options.x.empty(); }

/// Throws InputError for options that do not go together, and for names and values that no cell
/// has. It needs no fits. Returns the options with every factor and statistic spelt in one way.
ReportOptions checked_layout(std::span<const Results> runs, ReportOptions options);

/// Whether the user's text stands for the value, as 0.50 does for 0.5.
bool spells(const std::string& text, const Value& value);

/// Drops the points that `where` rules out. One that lacks the constant or the option stays.
void keep_where(Summary& summary);

/// The factors of these names. Throws InputError, at `flag`, if the data have no level of one.
std::vector<Factor> factors_named(const Summary& summary, const Data& data,
                                  const std::vector<std::string>& names, const std::string& flag);

}  // namespace bundlesim::reports
