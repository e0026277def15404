#pragma once

#include "applied/estimation.hpp"

namespace bundlesim {

/// Adds the fit's warnings and notes, and what else a reader of these estimates should know.
void add_remarks(Estimation& result, const Fit& fit);

/// Notes each covariate that is the same for two goods, which is often a common regressor
/// misplaced.
void note_shared_columns(Estimation& result, const Sample& sample);

}  // namespace bundlesim
