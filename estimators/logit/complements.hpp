#pragma once

#include "estimators/logit/likelihood.hpp"
#include "model/fit.hpp"
#include "model/options.hpp"

namespace bundlesim {

/// Sets the fit's `complements` from a logit with these fixed effects, or notes why it cannot.
void add_logit_complements(Sample sample, FixedEffects effects, const Options& options, Fit& fit);

}  // namespace bundlesim
