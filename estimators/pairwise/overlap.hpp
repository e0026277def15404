#pragma once

#include <Eigen/Core>
#include <vector>

#include "estimators/pairwise/pairs.hpp"

namespace bundlesim::pairwise {

/// A coefficient is identified by pairs that differ in its covariate and yet have equal indices.
/// For each, this is the share of the pairs that differ in it in which the rest of the index
/// offsets that difference, with the coefficient at its value in `far` and the others at θ.
Eigen::VectorXd offset_shares(const Pairs& pairs, const Eigen::VectorXd& theta,
                              const Eigen::VectorXd& far);

/// The coefficients for which that hardly ever happens.
std::vector<int> unmatched_coefficients(const Pairs& pairs, const Eigen::VectorXd& theta,
                                        const Eigen::VectorXd& far);

/// Whether the comparison's normalised covariate differs by next to nothing or by a lot, and seldom
/// by something in between, as a price does that is either regular or on sale.
bool comes_in_clumps(const Pairs& pairs, const Comparison& comparison);

}  // namespace bundlesim::pairwise
