#pragma once

#include <cstddef>
#include <vector>

#include "applied/mapping.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// For each person, the table's rows in order of period. Rows that lack the person or the period
/// are left out. Throws InputError if a person appears twice in a period.
std::vector<std::vector<std::size_t>> rows_by_person(const DataTable& table,
                                                     const Mapping& mapping);

/// The same people in an order that depends on neither their order in the file nor the units of a
/// column, and that looks random, so that any part of them is a fair subsample.
Sample in_canonical_order(const Sample& sample);

}  // namespace bundlesim
