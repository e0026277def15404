#pragma once

#include "model/sample.hpp"
#include "numerics/least_squares.hpp"

namespace bundlesim {

/// Whose rows an estimator compares.
enum class Comparing { kEveryone, kOwnPeriods };

/// A column's differences from its first row, or from each person's own first.
Eigen::VectorXd variation_of(const Sample& sample, Eigen::VectorXd column, Comparing comparing);

}  // namespace bundlesim
