#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "estimators/pairwise/explain.hpp"
#include "estimators/pairwise/overlap.hpp"

namespace bundlesim::pairwise {
namespace {

/// Overlap is judged this many standard errors beyond the estimate. Those that miss fall short of
/// the truth, and at such an estimate the overlap would seem good.
constexpr double kBeyond = 2;
/// In standard errors: the error of shape that about doubles an interval.
constexpr double kLargeShapeError = 1.7;
/// The chance of a false alarm from the test of ρ_b = 0.
constexpr double kBundleRhoLevel = 0.015;

/// With ρ_b free, a common regressor moves every index, and the goods' slopes in each local logit
/// divide its effect among them. So an error in those slopes is no mere error of units.
void warn_of_clumps(const Pairs& pairs, Fit& fit) {
  if (!estimates_bundle_rho(pairs)) return;
  for (const Comparison& comparison : pairs.comparisons) {
    if (!comes_in_clumps(pairs, comparison)) continue;
    fit.warnings.push_back(fmt::format(
        "{} comes in clumps, so how a common regressor's effect is divided between the goods and "
        "the bundle rests on the logit's shape, and may be biased beyond the intervals",
        pairs.normalised_name(comparison.index)));
    return;
  }
}

}  // namespace

void explain_shape(const Problem& problem, const Linearised& estimate,
                   const Eigen::VectorXd& errors, Fit& fit) {
  const Pairs& pairs = problem.pairs;
  warn_of_clumps(pairs, fit);
  // A window that needed no widening holds enough pairs for every coefficient.
  if (errors.isZero(0)) return;
  const Eigen::VectorXd theta = estimate.value.head(pairs.coefficients());
  Eigen::VectorXd far = theta;
  std::vector<std::string> widened;
  std::vector<std::string> doubled;
  for (int p = 0; p < far.size(); ++p) {
    const double error = estimate.influence.col(p).norm();
    far[p] += std::copysign(kBeyond * error, theta[p]);
    if (errors[p] > 0) widened.push_back(pairs.parameters[p].name);
    if (errors[p] * std::abs(theta[p]) > kLargeShapeError * error)
      doubled.push_back(widened.back());
  }
  fit.notes.push_back(fmt::format(
      "A narrow window would hold too few pairs that tell the scale of {}, so it was widened. The "
      "intervals, but not the standard errors, allow for an error in that scale of about {:.0f}%.",
      fmt::join(widened, ", "), 100 * errors.maxCoeff()));
  const std::vector<int> unmatched = unmatched_coefficients(pairs, theta, far);
  for (const int p : unmatched) {
    fit.warnings.push_back(fmt::format(
        "{} seldom differs by enough to offset one step in {}, so no window can match such pairs: "
        "{} rests on the logit's shape, and may be biased beyond its interval",
        pairs.normalised_name(pairs.parameters[p].index), pairs.covariate(p).name,
        pairs.parameters[p].name));
  }
  if (doubled.empty() || !unmatched.empty()) return;
  fit.warnings.push_back(fmt::format(
      "the scale of {} rests on the logit's shape across a gap in the data, which may matter more "
      "than chance does: go by the intervals, and not by the standard errors",
      fmt::join(doubled, ", ")));
}

void explain_bundle_rho(const Layout& layout, const BundleRhoTest& test, bool allowed, Fit& fit) {
  const bool covariates = layout.index_count() + 1 == layout.choices();
  fit.notes.push_back(fmt::format(
      "The common regressors are taken not to move the interaction of the goods{} (rho_b = 0). {}",
      allowed && layout.index_count() > layout.goods ? " where a bundle has no covariate" : "",
      test.column < 0
          ? "The data are too few to test that."
          : fmt::format(
                "A test of that has the p-value {:.2g}{}.", test.p_value,
                allowed ? ", and their intervals allow for the bias that it suggests" : "")));
  if (test.p_value >= kBundleRhoLevel) return;
  fit.warnings.push_back(fmt::format(
      "the interaction of the goods seems to move with {0}, but rho_b is taken to be 0, so the "
      "coefficients of {0} may be biased; {1}",
      layout.common[test.column].name,
      covariates ? "rho_b=true estimates it" : "it can be estimated only with a bundle covariate"));
}

}  // namespace bundlesim::pairwise
