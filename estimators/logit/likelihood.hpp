#pragma once

#include <vector>

#include "model/sample.hpp"
#include "numerics/newton.hpp"

namespace bundlesim {

/// A regressor of a multinomial logit over subsets. A coefficient may have several, as β has.
struct LogitTerm {
  int coefficient;
  /// The term enters the utility of each choice that contains these goods.
  GoodSet goods;
  Eigen::VectorXd values;
};

/// What each person has a constant of their own for.
enum class FixedEffects { kNone, kGoods, kAll };

/// A log-likelihood in which each person counts with their weight, over the mean weight.
using LogitDerivatives = Derivatives;

/// Each person's weight over the mean.
std::vector<double> weights_over_mean(const Sample& sample);

/// Of the likelihood that takes every row as independent.
LogitDerivatives pooled_derivatives(const Sample& sample, const std::vector<LogitTerm>& terms,
                                    const Eigen::VectorXd& theta);

}  // namespace bundlesim
