#pragma once

#include "applied/intake/dropping.hpp"

namespace bundlesim::intake {

/// For each kept case, a number from 0 that stands for its period. The mapping names a column.
Eigen::VectorXd period_numbers(const Source& source, const Kept& kept);

/// The flags that add an indicator for each period to the mapping's common regressors.
std::string period_flags(const Mapping& mapping);

}  // namespace bundlesim::intake
