#pragma once

#include "estimators/search/sign_criterion.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// Minimises by differential evolution over the whole range, and ends with exact line searches.
///
/// Where the pairs are many, evolution works on a sketch of them. A descent on the blurred
/// criterion then finds the bottom of the valley, and `hop` searches the local minima there. Those
/// are compared by the losses of all pairs.
Optimum evolve(const SignCriterion& criterion, const Search& search, Stream stream);

}  // namespace bundlesim
