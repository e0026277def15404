#pragma once

#include <vector>

#include "applied/intake/source.hpp"

// How the people were sampled.
namespace bundlesim::intake {

/// Marks in `unwanted` the cases whose weight is 0. Throws InputError on a negative one.
void leave_out_weightless(Source& source, const Variable& weight, std::vector<bool>& unwanted);

/// As Sample has them. Both throw InputError if a person's periods disagree.
std::vector<double> read_weights(Source& source, const Variable& weight, const Kept& kept);
std::vector<int> read_clusters(Source& source, const Variable& cluster, const Kept& kept);

}  // namespace bundlesim::intake
