#pragma once

#include "estimators/first_stage/regression.hpp"

namespace bundlesim {

/// The mean of `Regression::outcome` over each row and its nearest ones, `count` in all, by
/// Euclidean distance in the standardised features. Of rows equally far, the first are taken.
Eigen::MatrixXd nearest_neighbours(const Regression& regression, int count,
                                   Scale scale = Scale::kSd);

/// The count, up to 4√n, with the least leave-one-out squared error.
int cross_validated_neighbours(const Regression& regression, Scale scale = Scale::kSd);

}  // namespace bundlesim
