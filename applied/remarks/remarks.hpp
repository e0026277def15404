#pragma once

#include "applied/estimation.hpp"

namespace bundlesim {

/// Adds the fit's warnings and notes, and what else a reader of these estimates should know.
void add_remarks(Estimation& result, const Fit& fit);

/// Notes each covariate that is the same for two goods, which is often a common regressor
/// misplaced.
void note_shared_columns(Estimation& result, const Sample& sample);

/// For an estimator that fits only with the sign `found`, where a logit finds the other.
std::string disagreement_on_sign(const Estimation& result, const Normalisation& n, int found);

}  // namespace bundlesim
