#pragma once

#include <string>
#include <vector>

#include "applied/estimation.hpp"
#include "applied/fitting/scaling.hpp"

// `estimate` standardises the columns and a study does not. One search box, and one number of
// decimals, can serve every coefficient of a study only if the regressors are of like size.
namespace bundlesim {

/// Divides each regressor whose spread is far from 1 by a power of ten, and changes the
/// coefficients to match. Returns those divisors.
Scales to_round_units(Sample& sample, std::vector<Coefficient>& coefficients);

/// "_in_1000s" for 1000, "_in_100ths" for 0.01, and "" for 1.
std::string units_suffix(double divisor);

/// What a search box must be multiplied by to hold, on this sample, all that it holds on the
/// standardised one. Rounded to a whole number.
double box_widening(Sample sample);

}  // namespace bundlesim
