#pragma once

#include <string>
#include <vector>

#include "estimators/logit/conditional.hpp"
#include "estimators/logit/ratios.hpp"

namespace bundlesim {

/// People at even steps, who have about so many rows. The whole sample if it has no more.
Sample thinned(const Sample& sample, int rows);

/// The logit over the sets of goods that occur, fitted on the scale of its errors.
class BundleLogit {
 public:
  BundleLogit(const Sample& sample, FixedEffects effects, bool rho_b);

  const LinearUtilities& utilities() const { return utilities_; }
  const LogitMaximum& maximum() const { return maximum_; }
  /// Why there is no maximum, or "".
  const std::string& failure() const { return failure_; }
  const std::vector<Parameter>& parameters() const { return utilities_.parameters; }
  /// The position of the coefficient of an index's first covariate, or −1 if it has none.
  int normalised(int index) const { return utilities_.normalised[index]; }
  double t_ratio(int position) const { return maximum_.t_ratio(position); }
  /// Empty without fixed effects.
  const Spells& spells() const { return spells_; }

  /// The p-value of a score test that each of these columns, added as a common regressor, has no
  /// effect on any good. It allows for clusters. NaN if the other regressors determine them all.
  /// `sample` is the one that was fitted, with success.
  double test_of_omitting(const Sample& sample, const Eigen::MatrixXd& columns) const;

  /// What a rise in one good's index does to the log odds of the other, as a share of what it does
  /// to its own, over the sample that was fitted.
  double cross_effect(const Sample& sample, GoodSet pair) const;

 private:
  Derivatives differentiate(const Sample& sample, const std::vector<UtilityRegressor>& regressors,
                            const Eigen::VectorXd& theta, bool by_person) const;
  /// The fitted coefficients of the centred regressors, and then so many zeros.
  Eigen::VectorXd widened(int zeros) const;
  std::string explain_failure() const;

  FixedEffects effects_;
  LinearUtilities utilities_;
  Spells spells_;
  LogitMaximum maximum_;
  std::string failure_;
};

}  // namespace bundlesim
