#pragma once

#include <string>
#include <vector>

#include "estimators/logit/conditional.hpp"
#include "estimators/logit/ratios.hpp"

namespace bundlesim {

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

 private:
  Derivatives differentiate(const Sample& sample, const std::vector<UtilityRegressor>& regressors,
                            const Eigen::VectorXd& theta, bool by_person) const;
  std::string explain_failure() const;

  FixedEffects effects_;
  LinearUtilities utilities_;
  Spells spells_;
  LogitMaximum maximum_;
  std::string failure_;
};

}  // namespace bundlesim
