#pragma once

#include "estimators/search/sign_criterion.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// The least loss that it finds over several coefficients.
///
/// The criterion is a step function: from afar a smooth valley, and at the bottom a mass of shallow
/// local minima. With few pairs, differential evolution searches it directly. With many, evolution
/// finds the valley on a weighted sample of the pairs (a sketch: sketch.hpp), a quasi-Newton
/// descent on a smoothed criterion (a blur: tile.hpp) finds its bottom, and `hop` compares the
/// local minima there by the exact losses. Exact line searches end either way. Near a point, most
/// pairs cannot change sign, so each stage sums only the others (a fold: fold_stack.hpp).
Optimum minimise(const SignCriterion& criterion, const Search& search, Stream stream);

}  // namespace bundlesim
