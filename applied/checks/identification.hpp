#pragma once

#include <string>
#include <vector>

#include "applied/dataset.hpp"

namespace bundlesim {

/// Throws InputError on what defeats every estimator: a choice or a regressor that never varies,
/// or collinear regressors. Returns warnings about what only weakens them.
std::vector<std::string> check_identification(const Dataset& data);

/// The same faults within people, which defeat an estimator that allows for fixed effects. Or "".
std::string fault_within_people(const Dataset& data);

}  // namespace bundlesim
