#pragma once

#include "estimators/pairwise/bundle_rho.hpp"
#include "estimators/pairwise/problem.hpp"
#include "estimators/pairwise/sandwich.hpp"
#include "model/fit.hpp"

/// Each adds diagnostics, notes and warnings to a fit that has its estimates.
namespace bundlesim::pairwise {

/// Of the indices' strength, the degrees of freedom and the correction for bias.
void explain(const Problem& problem, const Equations& equations, const Root& root,
             const Linearised& estimate, Fit& fit);

/// Of what rests on the logit's shape. `errors` are the `shape_errors`.
void explain_shape(const Problem& problem, const Linearised& estimate,
                   const Eigen::VectorXd& errors, Fit& fit);

/// Where ρ_b is taken to be 0. `allowed` is whether the intervals allow for the test's biases.
void explain_bundle_rho(const Layout& layout, const BundleRhoTest& test, bool allowed, Fit& fit);

}  // namespace bundlesim::pairwise
