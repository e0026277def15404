#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/pairs.hpp"
#include "numerics/newton.hpp"

namespace bundlesim::pairwise {

/// The logit of one comparison's choice with a coefficient for every column and then, in a
/// cross-section, a constant.
Derivatives logit_in_columns(const Pairs& pairs, const Comparison& comparison,
                             const Eigen::VectorXd& coefficients);

/// The pilot's unknowns are θ and then, for each logit, this many: its slopes and any constant.
int unknowns_of_each(const Pairs& pairs);

Derivatives likelihood_at(const Pairs& pairs, const Eigen::VectorXd& point);

}  // namespace bundlesim::pairwise
