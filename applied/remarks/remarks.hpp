#pragma once

#include <string>
#include <vector>

#include "applied/estimation.hpp"

namespace bundlesim {

/// Adds the estimator's warnings, and what else a reader of these estimates should know.
void add_remarks(Estimation& result, const std::vector<std::string>& estimator_warnings);

/// Notes each covariate that is the same for two goods, which is often a common regressor
/// misplaced.
void note_shared_columns(Estimation& result, const Sample& sample);

}  // namespace bundlesim
