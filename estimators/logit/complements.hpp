#pragma once

#include "estimators/logit/ratios.hpp"
#include "model/estimator.hpp"

/// A parametric fit's interactions: what having both goods of a pair adds to their own utilities,
/// at the means of the bundle's regressors.
namespace bundlesim {

/// Those that the option `complements` adds to an estimator's quantities.
std::vector<Quantity> interaction_quantities(const Layout& layout, const Options& options);

/// For each pair of goods that are chosen together, each alone, and not at all. None if the fit
/// does not settle the units. The p-value, like the reading, is that of the sign alone.
std::vector<Complementarity> interactions_of(const Sample& sample, const LinearUtilities& utilities,
                                             const LogitMaximum& maximum, double level);

/// Adds them to the fit as the request and the options ask.
void add_interactions(const FitRequest& request, const Options& options,
                      const std::vector<Complementarity>& interactions, Fit& fit);

}  // namespace bundlesim
