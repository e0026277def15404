#pragma once

#include "estimators/pairwise/sandwich.hpp"
#include "model/fit.hpp"

namespace bundlesim::pairwise {

/// Where few pairs offset a covariate, moves the end of its interval that is farther from zero out
/// to where a score test rejects. It notes that, and warns if the test rejects nothing.
void extend_far_ends(const Equations& equations, const Root& root, const Linearised& estimate,
                     double level, Fit& fit);

}  // namespace bundlesim::pairwise
