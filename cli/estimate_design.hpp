#pragma once

#include "applied/calibration/files.hpp"

namespace bundlesim::cli {

/// Writes the files, with a study of every built-in estimator that suits the data at its
/// recommended settings, and tells the user what to run next.
void save_calibrated_design(const CalibrationFiles& files, const Registry<Estimator>& estimators,
                            const Dataset& data, const Estimation& estimation);

}  // namespace bundlesim::cli
