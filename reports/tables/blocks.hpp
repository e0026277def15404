#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"
#include "reports/tables/table.hpp"

/// What the tables of figures have in common.
namespace bundlesim::reports {

/// The series of one design and label, one from each run that has it.
using Block = std::vector<const Series*>;

std::vector<Block> blocks_of(const std::vector<Series>& series);

/// The names of the constants and options that vary in the block.
std::vector<std::string> axes_of(const Block& block);

/// The values of the point on these axes.
std::vector<std::string> axis_stubs(const Point& point, const std::vector<std::string>& axes);

/// Adds to the table's notes the block's failed fits, its kind of intervals, its constants and true
/// values, and the caveats of its methods.
void add_block_notes(Table& table, const Block& block, Topic topic);

/// The entry of a statistic, which carries its count of replications.
Entry measure_entry(const Measure& measure, int digits);

/// Whether tables show MCSEs in brackets.
bool shows_mcse(const Summary& summary);

/// Empties the leading `stubs` that repeat those of the row above, and sets off each new first
/// stub.
void hide_repeats(std::vector<Row>& rows, std::size_t stubs);

}  // namespace bundlesim::reports
