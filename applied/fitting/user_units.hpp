#pragma once

#include "applied/estimation.hpp"
#include "applied/fitting/scaling.hpp"

namespace bundlesim {

/// The estimation with `method` and what its fit found, in the user's units. Constants come only
/// from a sample that was not standardised.
Estimation with_fit(Estimation estimation, const Method& method, const Fit& fit,
                    const Scales& scales);

}  // namespace bundlesim
