#include "estimators/pairwise/fit.hpp"

#include "estimators/pairwise/cross_effect.hpp"
#include "estimators/pairwise/explain.hpp"
#include "estimators/pairwise/failure.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {

Fit fit_at(const Problem& problem, const Options& options, const FitRequest& request) try {
  const Pairs& pairs = problem.pairs;
  const int count = pairs.coefficients();
  const double level = options.number("level");
  const Equations equations = problem.equations(options);
  const Root root = find_root(equations, problem.scales, problem.start);

  const bool paired = options.flag("cross_effect") || request.complements;
  const Eigen::MatrixXd cross =
      paired ? cross_effect_functions(equations) : Eigen::MatrixXd(equations.unknowns(), 0);
  Eigen::MatrixXd functions = Eigen::MatrixXd::Identity(equations.unknowns(), count + cross.cols());
  functions.rightCols(cross.cols()) = cross;
  const int corrected = options.flag("correction") ? count + static_cast<int>(cross.cols()) / 2 : 0;
  const Linearised estimate = linearise(equations, root, functions, corrected);
  const Eigen::MatrixXd influence = estimate.influence.leftCols(count) * pairs.unit.asDiagonal();

  Fit fit;
  fit.criterion = problem.log_likelihood;
  for (int p = 0; p < count; ++p) {
    fit.estimates.push_back(
        estimate_of(estimate.value[p] * pairs.unit[p], influence.col(p), level));
    if (!request.explain) fit.estimates.back().p_value = kMissing;
  }
  if (paired) fit.complements = cross_effects(pairs, estimate, level);
  for (const Complementarity& effect : fit.complements) {
    if (options.flag("cross_effect")) fit.estimates.push_back(effect.estimate);
  }
  explain(problem, equations, root, estimate, fit);
  if (!request.explain) {
    fit.diagnostics.clear();
    return fit;
  }
  const auto size = std::ssize(fit.estimates);
  fit.covariance.assign(size * size, kMissing);
  Eigen::MatrixXd::Map(fit.covariance.data(), size, size).topLeftCorner(count, count) =
      sandwich(influence);
  return fit;
} catch (const Failure& failure) {
  return failed_fit(failure.what() + (": " + problem.advice()));
}

}  // namespace bundlesim::pairwise
