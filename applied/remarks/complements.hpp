#pragma once

#include "applied/estimation.hpp"

namespace bundlesim {

/// Sets `complements` for an estimation by a logit. `sample` is the one that it fitted.
void add_complements(Estimation& estimation, Sample sample);

}  // namespace bundlesim
