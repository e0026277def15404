#pragma once

#include "estimators/search/sign_criterion.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// Minimises by differential evolution, then by exact line searches along each coefficient in turn
/// until none gains. Each coefficient ends at the midpoint of its plateau.
Optimum evolve(const SignCriterion& criterion, const Search& search, Stream stream);

}  // namespace bundlesim
