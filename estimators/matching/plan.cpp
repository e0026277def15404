#include "estimators/matching/plan.hpp"

#include <bit>

namespace bundlesim {
namespace {

Term plan_term(const Layout& layout, int own, const MatchingRules& rules) {
  Term term{own, {}, {}};
  const auto match_columns = [&](int index, int count) {
    for (int column = 0; column < count; ++column) {
      const Matched variable{index, column};
      const bool exact = covariate_of(layout, variable).discrete && !rules.smooth_discrete;
      (exact ? term.exact : term.smooth).push_back(variable);
    }
  };
  const auto size = [&](int index) { return std::popcount(layout.indices[index].goods); };
  for (int index = 0; index < layout.index_count(); ++index) {
    if (index == own) continue;
    // MS converges too slowly for its estimates to stand in for the coefficients of a later step.
    if (!layout.panel() && size(index) < size(own) && layout.width(index) > 1) {
      term.smooth.push_back({index, Matched::kFitted});
    } else {
      match_columns(index, layout.width(index));
    }
  }
  if (own < layout.goods ? rules.common_in_beta : rules.common_in_gamma) {
    match_columns(Matched::kCommon, layout.common_count());
  }
  return term;
}

}  // namespace

std::vector<Matched> Term::matched() const {
  std::vector<Matched> all = smooth;
  all.insert(all.end(), exact.begin(), exact.end());
  return all;
}

std::vector<StepPlan> plan_steps(const Layout& layout, const MatchingRules& rules) {
  std::vector<StepPlan> steps(step_of(layout, layout.index_count()));
  for (int index = 0; index < layout.index_count(); ++index) {
    steps[step_of(layout, index)].push_back(plan_term(layout, index, rules));
  }
  return steps;
}

Eigen::VectorXd values_of(const Sample& sample, const Matched& variable,
                          const Coefficients& earlier) {
  if (variable.index == Matched::kCommon) return sample.common.col(variable.column);
  const Eigen::MatrixXd& x = sample.x[variable.index];
  if (!variable.fitted()) return x.col(variable.column);
  const Point& theta = earlier[step_of(sample.layout, variable.index)];
  Eigen::VectorXd index = x.col(0);
  for (int k = 1; k < x.cols(); ++k) index += theta[k - 1] * x.col(k);
  return index;
}

Eigen::MatrixXd values_of(const Sample& sample, const std::vector<Matched>& variables,
                          const Coefficients& earlier) {
  Eigen::MatrixXd values(sample.rows(), variables.size());
  for (int k = 0; k < values.cols(); ++k) values.col(k) = values_of(sample, variables[k], earlier);
  return values;
}

const Covariate& covariate_of(const Layout& layout, const Matched& variable) {
  if (variable.index == Matched::kCommon) return layout.common[variable.column];
  return layout.indices[variable.index].covariates[variable.fitted() ? 0 : variable.column];
}

std::string label_of(const Layout& layout, const Matched& variable) {
  const Covariate& covariate = covariate_of(layout, variable);
  const bool renamed = !covariate.variable.empty() && covariate.variable != covariate.name;
  return (variable.fitted() ? "the index with " : "") + covariate.name +
         (renamed ? " (" + covariate.variable + ")" : "");
}

std::string labels_of(const Layout& layout, const std::vector<Matched>& variables,
                      const std::vector<int>& positions) {
  std::string text;
  for (const int position : positions) {
    if (!text.empty()) text += position == positions.back() ? " and " : ", ";
    text += label_of(layout, variables[position]);
  }
  return text;
}

}  // namespace bundlesim
