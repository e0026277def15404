#pragma once

#include <string>

#include "estimators/matching/procedure.hpp"

namespace bundlesim {

/// The coefficients that MRC and MS estimate: all but those of common regressors.
std::vector<Parameter> matched_parameters(const Layout& layout);

/// "beta", and "gamma" or, with more than two goods, such as "gamma12".
std::string step_name(const Layout& layout, int step);

/// Adds the warnings of every step's search to a fit that has its estimates and, if `fully`, the
/// bandwidths, the effective pairs, the curves and the warnings that are costly.
void explain_steps(Procedure& procedure, const Tuning& tuning, bool fully, Fit& fit);

}  // namespace bundlesim
