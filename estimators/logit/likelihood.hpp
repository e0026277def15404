#pragma once

#include <functional>
#include <vector>

#include "estimators/logit/terms.hpp"
#include "numerics/newton.hpp"

/// Log-likelihoods in which each person counts with their weight, over the mean weight. Their
/// scores have a column for each person if `by_person`, and else only the sum.
namespace bundlesim {

/// Each person's weight over the mean. Empty if the sample has no weights.
std::vector<double> weights_over_mean(const Sample& sample);

/// Calls add(first person, end, sums) on fixed batches of people in parallel, and totals the sums
/// in order, so that the number of threads changes no bit. The scores of a batch start at its
/// first.
Derivatives sum_over_people(const Sample& sample, int coefficients, bool by_person,
                            const std::function<void(int, int, Derivatives&)>& add);

/// A few consecutive rows, each a row of these arrays. A column is a set of goods.
struct RowBlock {
  const GoodSet* choice = nullptr;
  /// The sum of the regressors that belong to the set itself, times their coefficients.
  Eigen::ArrayXXd utility;
  /// The model sets each row's log-likelihood, its derivative by each of those utilities, and for
  /// g ≥ h minus its second derivative by g and h, in column g × sets + h.
  Eigen::ArrayXd value;
  Eigen::ArrayXXd slope;
  Eigen::ArrayXXd curvature;
};

/// Of a likelihood that takes every row as independent.
Derivatives sum_over_rows(const Sample& sample, const std::vector<UtilityRegressor>& regressors,
                          const Eigen::VectorXd& theta, bool by_person,
                          const std::function<void(RowBlock&)>& model);

/// The model of a multinomial logit over these sets.
void logit_rows(const ChoiceSets& sets, RowBlock& block);

}  // namespace bundlesim
