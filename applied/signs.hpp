#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/fit.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// The normalised coefficient of the goods, or of a bundle.
struct Normalisation {
  enum class Basis {
    kGiven,
    kCriterion,
    kAssumed,  ///< The criterion is the same for both signs.
  };
  /// The index; 0 for the goods.
  int index = 0;
  int sign = 1;
  Basis basis = Basis::kGiven;
  /// What decided: the criterion with this sign, and with the other.
  double criterion = kMissing;
  double rival_criterion = kMissing;

  /// The fixed coefficient, as a parameter without a name.
  Parameter parameter() const { return {"", index, 0, false}; }
};

/// Settles the goods' sign and then each bundle's, and negates the normalised columns of `sample`
/// whose sign is −1. `given` has an entry for each index. `fit` fits `sample` as it stands, with
/// curves. If it fails with every sign, so will a fit of the sample that is left.
std::vector<Normalisation> settle_signs(Sample& sample,
                                        const std::vector<std::optional<int>>& given,
                                        bool minimises, const std::function<Fit()>& fit);

}  // namespace bundlesim
