#pragma once

#include "applied/fitter.hpp"

namespace bundlesim {

/// Sets `complements` for a logit that reports its constants. `sample` is the one that it fitted.
void add_complements(Estimation& estimation, Sample sample, Fitter& fitter);

}  // namespace bundlesim
