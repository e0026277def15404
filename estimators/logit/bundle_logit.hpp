#pragma once

#include <string>
#include <vector>

#include "estimators/logit/maximum.hpp"

namespace bundlesim {

/// Below this t ratio of a normalised coefficient, ratios to it are far from normal.
inline constexpr double kWeakNormalisation = 3;
std::string weak_normalisation_warning(const std::string& covariate, double t_ratio);
/// The name of the diagnostic that holds that t ratio.
inline std::string normalised_t_label(const std::string& covariate) {
  return "t ratio of the normalised covariate " + covariate;
}

/// The goods and bundles whose constants these fixed effects leave, goods first.
std::vector<GoodSet> constants_beside(FixedEffects effects, int goods);

/// The logit over the subsets of goods, fitted on the scale of its errors. The free parameters come
/// first among its coefficients. Those of the normalised covariates follow, of the goods and then
/// of each bundle, and last the constants, which are for regressors at zero.
class BundleLogit {
 public:
  BundleLogit(const Sample& sample, FixedEffects effects, bool rho_b);

  const LogitMaximum& maximum() const { return maximum_; }
  /// Why there is no maximum, or "".
  const std::string& failure() const { return failure_; }
  const std::vector<Parameter>& parameters() const { return parameters_; }

  /// The position of the coefficient of an index's first covariate, or −1 if it has none.
  int normalised(int index) const { return normalised_[index]; }
  /// The position of the constant of a good or a bundle, or −1 if it has none.
  int constant(GoodSet goods) const { return constants_[goods]; }
  /// NaN if the likelihood does not settle the coefficient.
  double t_ratio(int position) const;

  /// With fixed effects: the people whose choices change, and those whose history was split.
  int people_who_change() const { return people_who_change_; }
  int histories_split() const { return histories_split_; }

 private:
  std::string explain_failure(const Sample& sample, FixedEffects effects) const;

  std::vector<Parameter> parameters_;
  std::vector<int> normalised_;
  std::vector<int> constants_;
  /// For each coefficient but the constants, its columns.
  std::vector<std::vector<std::string>> columns_;
  LogitMaximum maximum_;
  std::string failure_;
  int people_who_change_ = 0;
  int histories_split_ = 0;
};

}  // namespace bundlesim
