#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bundlesim::cli {

using TextRows = std::vector<std::vector<std::string>>;

/// Indented lines with the cells in columns. `align` has a '<' or a '>' for each column. A last
/// column that is aligned to the left wraps at the width of a terminal.
std::string in_columns(const TextRows& rows, std::string_view align);

}  // namespace bundlesim::cli
