#pragma once

#include "estimators/pairwise/problem.hpp"
#include "model/estimator.hpp"

namespace bundlesim::pairwise {

/// The fit at one point of the request's grid.
Fit fit_at(const Problem& problem, const Options& options, const FitRequest& request);

}  // namespace bundlesim::pairwise
