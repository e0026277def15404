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

constexpr double kFewDegrees = 10;
/// In standard errors.
constexpr double kLargeCorrection = 3;

void explain_indices(const Problem& problem, const Equations& equations, Fit& fit) {
  const Pairs& pairs = problem.pairs;
  for (int k = 0; k < std::ssize(pairs.comparisons); ++k) {
    const int index = pairs.comparisons[k].index;
    const std::string name = pairs.index_name(index);
    const std::string& covariate = pairs.layout.indices[index].covariates[0].name;
    const double t = problem.t_ratios[k];
    fit.diagnostics.push_back(
        {name + ": pairs that differ in it", std::round(pairs.comparisons[k].pairs()), ""});
    fit.diagnostics.push_back({name + ": window, in units of " + covariate,
                               equations.windows(index, k) * pairs.index_unit[index], covariate});
    fit.diagnostics.push_back({name + ": t ratio of its index in the pilot", t, ""});
    if (t <= -kWeakSlope) {
      fit.warnings.push_back(fmt::format(
          "{} moves the choice of {} the opposite way to the other goods' (t ratio {:.1f}), which "
          "the model does not allow",
          covariate, name, t));
    } else if (t < kWeakSlope) {
      fit.warnings.push_back(fmt::format(
          "{} has little effect on the choice of {} (t ratio {:.1f}), so ratios to it, and their "
          "intervals, are unreliable",
          covariate, name, t));
    }
  }
}

}  // namespace

void explain(const Problem& problem, const Equations& equations, const Root& root,
             const Linearised& estimate, Fit& fit) {
  explain_indices(problem, equations, fit);
  const Pairs& pairs = problem.pairs;
  double fewest = std::numeric_limits<double>::infinity();
  double largest = 0;
  std::vector<std::string> thin;
  std::vector<std::string> moved;
  for (int p = 0; p < pairs.coefficients(); ++p) {
    const double degrees = degrees_of_freedom(estimate.influence.col(p));
    const double correction = std::abs(estimate.theta[p] - root.point[p]) * pairs.unit[p] /
                              fit.estimates[p].standard_error;
    fewest = std::min(fewest, degrees);
    largest = std::max(largest, correction);
    if (degrees < kFewDegrees) thin.push_back(pairs.parameters[p].name);
    if (correction > kLargeCorrection) moved.push_back(pairs.parameters[p].name);
  }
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
