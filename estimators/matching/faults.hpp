#pragma once

#include <string>

#include "estimators/matching/plan.hpp"

/// Samples on which matching cannot work. Each function gives the reason, with the variable at
/// fault and what to do, or "" if it finds none.
namespace bundlesim {

/// No pair, or almost none, agrees in a matched variable or in a combination of several: a trend,
/// age in a panel, or a discrete variable whose values never repeat. `bandwidths` are those of
/// Matching.
std::string agreement_fault(const Sample& sample, const StepPlan& plan,
                            const std::vector<std::vector<double>>& bandwidths);

/// Matching holds fixed a covariate that the step needs to vary, since the matched variables
/// determine it: the same column serves two indices, or one is made from others.
std::string overlap_fault(const Sample& sample, const StepPlan& plan, const Coefficients& earlier);

}  // namespace bundlesim
