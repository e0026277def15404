#pragma once

#include <vector>

#include "applied/mapping.hpp"

namespace bundlesim {

/// One of the mapping's choice columns: for each row the GoodSet that it adds to the choice, or NaN
/// where it is missing. Throws InputError on a value that is no choice.
std::vector<double> read_choice_column(const DataTable& table, const Mapping& mapping,
                                       std::size_t position);

}  // namespace bundlesim
