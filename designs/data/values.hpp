#pragma once

#include <string>
#include <vector>

#include "designs/language/blueprint.hpp"
#include "model/error.hpp"
#include "readers/table.hpp"

/// The numbers in a design's data file. `data` is the design's section of that name.
namespace bundlesim {

/// Puts the design's place before that of a fault that `read` finds in the file.
template <class Read>
auto read_at(const JsonNode& node, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    const std::string cause = error.what();
    const std::size_t flag = cause.rfind(" --");
    const bool names_flag = flag != std::string::npos && cause.find('\'', flag) == cause.npos;
    node.fail(cause + (names_flag ? R"( (in a design, the key of that name in "data"))" : ""));
  }
}

/// The column that `name` names. It is NaN where the file, a label such as "Refused" or the design
/// says that a value is missing.
std::vector<double> column_values(const JsonNode& name, const Section& data,
                                  const DataTable& table);

/// A warning if some of a column's values look like codes or slips, or else "". `values` has each
/// of a person's values once.
std::string suspect_values(const std::string& column, std::vector<double> values,
                           const Section& data, const DataTable& table);

}  // namespace bundlesim
