#include "estimators/pairwise/explain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

namespace bundlesim::pairwise {
namespace {

/// The pilot takes its logits to be independent, which can raise a t ratio of 3 to this.
constexpr double kModestSlope = 5;
constexpr double kFewDegrees = 10;
/// In standard errors.
constexpr double kLargeCorrection = 3;

void explain_index(const Problem& problem, const Equations& equations, int k, Fit& fit) {
  const Pairs& pairs = problem.pairs;
  const int index = pairs.comparisons[k].index;
  const std::string name = pairs.index_name(index);
  const std::string& covariate = pairs.normalised_name(index);
  const double t = problem.t_ratios[k];
  fit.diagnostics.push_back(
      {name + ": weighted pairs that differ in it", std::round(pairs.comparisons[k].pairs), ""});
  fit.diagnostics.push_back({name + ": t ratio of " + covariate + " in the pilot", t, ""});
  if (std::abs(t) < kWeakSlope) {
    fit.warnings.push_back(fmt::format(
        "the choice of {} hardly moves with {} (t ratio {:.1f}), so pairs cannot be matched on its "
        "index: the estimates rest on the logit's shape, and their intervals are unreliable",
        name, covariate, t));
    return;
  }
  fit.diagnostics.push_back({name + ": window, in units of " + covariate,
                             equations.windows(index, k) * pairs.index_unit[index], covariate});
  if (t < 0) {
    fit.warnings.push_back(fmt::format(
        "the choice of {} moves with {} the opposite way to the other goods' (t ratio {:.1f}), "
        "which the model does not allow",
        name, covariate, t));
  } else if (t < kModestSlope) {
    fit.warnings.push_back(fmt::format(
        "the choice of {} hardly moves with {} (t ratio {:.1f}), so ratios to it may be much "
        "larger than their intervals allow",
        name, covariate, t));
  }
}

}  // namespace

void explain(const Problem& problem, const Equations& equations, const Root& root,
             const Linearised& estimate, Fit& fit) {
  const Pairs& pairs = problem.pairs;
  for (int k = 0; k < std::ssize(pairs.comparisons); ++k) {
    explain_index(problem, equations, k, fit);
  }
  double fewest = std::numeric_limits<double>::infinity();
  double largest = 0;
  std::vector<std::string> thin;
  std::vector<std::string> moved;
  for (int p = 0; p < pairs.coefficients(); ++p) {
    const double degrees = degrees_of_freedom(estimate.influence.col(p));
    const double correction = std::abs(estimate.value[p] - root.point[p]) * pairs.unit[p] /
                              fit.estimates[p].standard_error;
    fewest = std::min(fewest, degrees);
    largest = std::max(largest, correction);
    if (degrees < kFewDegrees) thin.push_back(pairs.parameters[p].name);
    if (correction > kLargeCorrection) moved.push_back(pairs.parameters[p].name);
  }
  if (pairs.coefficients() == 0) return;
  fit.diagnostics.push_back({"fewest degrees of freedom of an interval", fewest, ""});
  fit.diagnostics.push_back({"largest correction for bias, in standard errors", largest, ""});
  if (!thin.empty()) {
    fit.warnings.push_back(
        fmt::format("a few people or clusters decide {} (under {} degrees of freedom), so the "
                    "standard errors are rough",
                    fmt::join(thin, ", "), kFewDegrees));
  }
  if (!moved.empty()) {
    fit.warnings.push_back(
        fmt::format("the correction for bias moved {} by over {} standard errors, so some bias "
                    "may remain; try a smaller c_own",
                    fmt::join(moved, ", "), kLargeCorrection));
  }
}

}  // namespace bundlesim::pairwise
