#pragma once

#include <string>

#include "estimators/pairwise/pairs.hpp"

/// What in a sample leaves no estimate, with the column at fault.
namespace bundlesim::pairwise {

/// Throws Failure if two goods have the same index whatever β is.
void check_shared_covariates(const Sample& sample);

/// Throws Failure unless each coefficient's covariate differs both ways within the pairs. Its
/// equation would have no root.
void check_separation(const Pairs& pairs);

/// Why the pilot's information is singular.
std::string collinearity(const Pairs& pairs);

}  // namespace bundlesim::pairwise
