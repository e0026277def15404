#pragma once

#include <Eigen/Core>
#include <vector>

#include "estimators/pairwise/pairs.hpp"

namespace bundlesim::pairwise {

/// A coefficient is identified by pairs that differ in its covariate and yet have equal indices.
/// These are the coefficients for which the rest of the index hardly ever offsets that difference,
/// each taken at its value in `far`, with the others at θ.
std::vector<int> unmatched_coefficients(const Pairs& pairs, const Eigen::VectorXd& theta,
                                        const Eigen::VectorXd& far);

/// Whether the comparison's normalised covariate differs by next to nothing or by a lot, and seldom
/// by something in between, as a price does that is either regular or on sale.
bool comes_in_clumps(const Pairs& pairs, const Comparison& comparison);

}  // namespace bundlesim::pairwise
