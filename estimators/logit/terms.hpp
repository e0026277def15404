#pragma once

#include <bitset>
#include <string>
#include <vector>

#include "model/sample.hpp"

namespace bundlesim {

/// What each person has a constant of their own for.
enum class FixedEffects { kNone, kGoods, kAll };

/// The goods and bundles whose constants these fixed effects leave, goods first.
std::vector<GoodSet> constants_beside(FixedEffects effects, int goods);

/// A bit for each choice.
using ChoiceSets = std::bitset<1 << kMaxGoods>;

/// A regressor of a parametric utility. A coefficient may have several, as β has.
struct UtilityRegressor {
  int coefficient;
  /// It enters the utility of each choice that contains these goods.
  GoodSet goods;
  Eigen::VectorXd values;
};

/// The linear utilities of a parametric estimator, over the sets of goods that occur in a sample.
/// The free parameters come first among the coefficients. Those of the normalised covariates
/// follow, of the goods and then of each bundle, and last the constants.
struct LinearUtilities {
  LinearUtilities(const Sample& sample, FixedEffects effects, bool rho_b);

  /// A coefficient that is not free has no regressor, and stays at zero.
  enum class Standing {
    kFree,
    kAbsent,  ///< Its good or bundle is in none of the sets that occur, or in all of them.
    kBase,    ///< Those sets settle only the differences between it and others.
  };

  int count() const { return static_cast<int>(standing.size()); }
  bool is_free(int position) const { return standing[position] == Standing::kFree; }

  ChoiceSets occurring;
  std::vector<Parameter> parameters;
  /// By index, the position of its first covariate's coefficient, and by set of goods that of its
  /// constant. −1 where there is none.
  std::vector<int> normalised;
  std::vector<int> constants;
  std::vector<Standing> standing;
  /// For each coefficient, the names of its columns.
  std::vector<std::vector<std::string>> columns;

  /// They are centred, which moves only the constants and keeps the information well conditioned.
  std::vector<UtilityRegressor> regressors;
  /// Turns their coefficients into those for regressors at zero.
  Eigen::MatrixXd uncentre;
  /// Coefficients × sets of goods: what gives from the latter a set's own utility at the weighted
  /// means of its regressors.
  Eigen::MatrixXd at_means;
};

}  // namespace bundlesim
