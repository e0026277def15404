#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "model/fit.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// Below this `margin`, two signs nearly tie.
inline constexpr double kNearTie = 0.1;

/// The normalised coefficient of the goods, or of a bundle.
struct Normalisation {
  enum class Basis {
    kGiven,
    kCriterion,
    kAssumed,  ///< The criterion is the same for both signs.
    kLogit,    ///< The criterion is nearly so, or there is none, and a logit decides.
  };
  /// The index; 0 for goods that share their slopes.
  int index = 0;
  int sign = 1;
  Basis basis = Basis::kGiven;
  /// What decided: the criterion with this sign, and with the other.
  double criterion = kMissing;
  double rival_criterion = kMissing;
  /// The gap between the two, as a share of the criterion's range over the search box.
  double margin = kMissing;
  /// That of the coefficient in a logit, negative if the logit finds the other sign.
  double t_ratio = kMissing;
  /// With separate slopes, each good has one.
  bool of_later_good = false;

  bool of_goods() const { return index == 0 || of_later_good; }
  /// The fixed coefficient, as a parameter without a name.
  Parameter parameter() const { return {"", index, 0, false}; }
};

/// The flag of `estimate` that gives this sign.
inline const char* sign_flag(const Normalisation& n) {
  return n.of_goods() ? "--sign" : "--bundle-sign";
}

/// Whether the text is that of a built-in estimator's `FailureKind::kSign`, which is safer to ask.
BUNDLESIM_API bool blames_sign(const std::string& failure);

/// For each index, the t ratio of its first covariate in a logit of the winsorised sample, which in
/// a panel has fixed effects if `within_people`. NaN where there is none. It tells how firmly the
/// covariate can set a scale.
BUNDLESIM_API std::vector<double> normalised_t_ratios(const Sample& sample, bool within_people);

/// Settles the goods' sign and then each bundle's, and negates the normalised columns of `sample`
/// whose sign is −1. `given` has an entry for each index. `fit` fits `sample` as it stands, with
/// curves. If it fails with every sign, so will a fit of the sample that is left. The search starts
/// from the signs of `t_ratios`, if there are any. Goods without covariates have no sign, nor has
/// a bundle that nobody takes.
BUNDLESIM_API std::vector<Normalisation> settle_signs(Sample& sample,
                                                      const std::vector<std::optional<int>>& given,
                                                      bool minimises,
                                                      const std::function<Fit()>& fit,
                                                      const std::vector<double>& t_ratios = {});

}  // namespace bundlesim
