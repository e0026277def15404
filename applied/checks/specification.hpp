#pragma once

#include "applied/estimation.hpp"

namespace bundlesim {

/// Tests that the goods share their slopes and, in a panel, that the periods have no effects of
/// their own. Each warning names the flags that mend it. A logit judges, whatever the estimator.
/// `data` has its signs settled.
void check_specification(const Dataset& data, Estimation& estimation);

}  // namespace bundlesim
