#pragma once

#include <string>
#include <vector>

#include "sim/plan.hpp"
#include "sim/trials.hpp"

namespace bundlesim {

/// Gives each cell the warnings of its design, and those of true values that its estimator's
/// search box leaves out.
void add_warnings(Plan& plan, const Study& study, const Diagnoses& diagnoses);

/// Each warning of a design once, such as "design1 eta_scale=0: ...". The constants are named
/// unless it holds for them all.
std::vector<std::string> distinct_warnings(const std::vector<StoredCell>& cells);

}  // namespace bundlesim
