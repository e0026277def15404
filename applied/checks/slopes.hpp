#pragma once

#include <string>

#include "estimators/logit/terms.hpp"

namespace bundlesim {

/// A covariate whose slopes differ between two goods, in a sentence. Empty if there is none.
struct SlopeFindings {
  /// One that biases the fit.
  std::string fault;
  /// The normalised one, where that need not.
  std::string doubt;
};

/// From a logit with separate slopes, at this chance of a false finding. A parametric estimator
/// needs equal slopes. The others need only equal ratios to the normalised slope, since each good
/// may have errors of its own scale.
SlopeFindings compare_slopes(Sample sample, FixedEffects effects, bool parametric, double chance);

}  // namespace bundlesim
