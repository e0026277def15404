#pragma once

#include <Eigen/Core>
#include <vector>

#include "estimators/pairwise/sandwich.hpp"

/// Two goods are complements if a rise in one's index raises the demand for the other. Correlated
/// tastes cannot do that, since they are independent of the indices. With a_jl the slope on good
/// l's index in the local logit of good j, the cross effect of j and l is (a_jl + a_lj) / (a_jj +
/// a_ll).
namespace bundlesim::pairwise {

/// "cross_effect", or with more than two goods "cross_effect12" and so on.
std::vector<Quantity> cross_effect_quantities(const Layout& layout);

/// Unknowns × twice the pairs of goods: each pair's numerator, and then each one's denominator.
/// Only the numerators are to be corrected for bias. A window's slope on its own index is a valid
/// scale at any width, and at half the width it is noisy.
Eigen::MatrixXd cross_effect_functions(const Equations& equations);

/// From an estimate whose last functions are those.
std::vector<Complementarity> cross_effects(const Pairs& pairs, const Linearised& estimate,
                                           double level);

}  // namespace bundlesim::pairwise
