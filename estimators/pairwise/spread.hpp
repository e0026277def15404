#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/pairs.hpp"
#include "numerics/quantiles.hpp"

/// Summaries that are the same whether a person has a whole-number weight or is repeated.
namespace bundlesim::pairwise {

/// The standard deviation of a normal whose absolute values have the same upper quartile. Zeros
/// are left out, so that a rare indicator or a price that seldom changes has a spread too.
double spread_of(const Eigen::VectorXd& deviations, const Eigen::VectorXd& weights);

/// Within the comparison's pairs, of the differences in each column of values · loadings.
Eigen::VectorXd spreads_within(const Pairs& pairs, const Comparison& comparison,
                               const Eigen::MatrixXd& loadings);

/// Each person's weight, scaled so that they sum to the number of people whose records differ.
/// That number is the sample size for the windows: neither the weights' units nor a repeated
/// record changes it.
Eigen::VectorXd relative_weights(const Sample& sample);

}  // namespace bundlesim::pairwise
