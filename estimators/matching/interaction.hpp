#pragma once

#include <vector>

#include "estimators/matching/procedure.hpp"

namespace bundlesim {

/// The test for an interaction, for each bundle: the γ criterion at fixed coefficients as a mean
/// over pairs or people, and as `lower` the low quantile of its bootstrap draws.
std::vector<Estimate> test_interactions(const Sample& sample, const Coefficients& coefficients,
                                        const Options& options, const Stream& stream);

/// The same on a random half of the people or clusters, at the estimates from the other half. Where
/// the interaction is zero the criterion then has mean zero, which its own maximum has not.
std::vector<Estimate> test_interactions_split(const Sample& sample, const Options& options,
                                              const Stream& stream);

}  // namespace bundlesim
