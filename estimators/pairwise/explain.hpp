#pragma once

#include "estimators/pairwise/problem.hpp"
#include "estimators/pairwise/sandwich.hpp"
#include "model/fit.hpp"

namespace bundlesim::pairwise {

/// Adds the diagnostics and warnings to a fit that has its estimates.
void explain(const Problem& problem, const Equations& equations, const Root& root,
             const Linearised& estimate, Fit& fit);

}  // namespace bundlesim::pairwise
