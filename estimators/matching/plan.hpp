#pragma once

#include <compare>
#include <string>
#include <vector>

#include "estimators/search/search.hpp"
#include "model/sample.hpp"

/// MRC and MS are one method. MRC pairs two people of a cross-section, and MS two periods of one
/// person. A first step estimates β, or with separate slopes one step each good's. A step for the γ
/// of each bundle follows.
namespace bundlesim {

/// A variable that a pair should have in common.
struct Matched {
  /// As `index`: a common regressor.
  static constexpr int kCommon = -1;
  /// As `column`: the index's value at the estimates of an earlier step.
  static constexpr int kFitted = -1;

  int index = 0;
  int column = 0;

  bool fitted() const { return column == kFitted; }
};

/// One sum over pairs: it ranks them by this index, and by whether the choice contains its goods.
struct Term {
  int index = 0;
  std::vector<Matched> exact;
  /// Matched by a kernel.
  std::vector<Matched> smooth;

  /// The smooth variables, and then the exact ones.
  std::vector<Matched> matched() const;
};

/// The terms of a step's criterion: one for each good that shares its β, or one for the bundle.
using StepPlan = std::vector<Term>;

struct MatchingRules {
  bool common_in_beta = true;
  bool common_in_gamma = true;
  bool smooth_discrete = false;

  auto operator<=>(const MatchingRules&) const = default;
};

std::vector<StepPlan> plan_steps(const Layout& layout, const MatchingRules& rules);

inline int step_of(const Layout& layout, int index) {
  if (layout.separate_slopes) return index;
  return index < layout.goods ? 0 : index - layout.goods + 1;
}

inline int beta_steps(const Layout& layout) { return step_of(layout, layout.goods); }

/// The free coefficients of each step.
using Coefficients = std::vector<Point>;

/// The variable in every row of the sample.
Eigen::VectorXd values_of(const Sample& sample, const Matched& variable,
                          const Coefficients& earlier);

/// A column for each variable.
Eigen::MatrixXd values_of(const Sample& sample, const std::vector<Matched>& variables,
                          const Coefficients& earlier);

/// The covariate itself or, for a fitted index, the one in whose units it is.
const Covariate& covariate_of(const Layout& layout, const Matched& variable);

/// For a message: "s_1 (age)", or "the index with x1_1".
std::string label_of(const Layout& layout, const Matched& variable);
/// Of the variables at these positions: "a, b and c".
std::string labels_of(const Layout& layout, const std::vector<Matched>& variables,
                      const std::vector<int>& positions);

}  // namespace bundlesim
