#pragma once

#include <map>
#include <string>
#include <vector>

#include "model/registry.hpp"
#include "model/sample.hpp"

namespace bundlesim::bench {

using Settings = std::map<std::string, Value>;

/// The sample that `generate DESIGN --n N --seed 1 --replication R` writes.
Sample sample_of(const std::string& design, int people, int replication);

std::vector<Fit> fit_grid(const std::string& estimator, const Sample& sample,
                          const std::vector<Settings>& grid);

}  // namespace bundlesim::bench
