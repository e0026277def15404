#pragma once

#include <vector>

#include "estimators/first_stage/first_stage.hpp"
#include "estimators/lad/criterion.hpp"

namespace bundlesim {

/// Both stages of LAD on the resample of bootstrap draw `draw`. Empty if its first stage fails.
Point refit_lad(const Sample& sample, const FirstStage& stage, const LadForm& form,
                const Search& search, const Stream& stream, int draw);

}  // namespace bundlesim
