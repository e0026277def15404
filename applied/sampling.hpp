#pragma once

#include <cstddef>
#include <vector>

#include "applied/dataset.hpp"

// How the people were sampled. `rows` has the table's row for each row of the sample. Both throw
// InputError if a person's rows disagree.
namespace bundlesim {

/// `weights` has a value for each row of the table.
void set_weights(Dataset& data, const DataTable& table, const DataColumn& column,
                 const std::vector<double>& weights, const std::vector<std::size_t>& rows);

void set_clusters(Dataset& data, const DataTable& table, const DataColumn& column,
                  const std::vector<std::size_t>& rows);

}  // namespace bundlesim
