#pragma once

#include "estimators/logit/bundle_logit.hpp"
#include "model/estimator.hpp"

namespace bundlesim {

/// Warns of each verdict in the fit's `complements` that the cross effect contradicts: it reads
/// otherwise, and its interval excludes the cross effect that this logit implies.
void check_against_cross_effect(const FitRequest& request, const BundleLogit& logit, Fit& fit);

}  // namespace bundlesim
