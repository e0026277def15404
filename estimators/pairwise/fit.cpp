#include "estimators/pairwise/fit.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>

#include "estimators/pairwise/cross_effect.hpp"
#include "estimators/pairwise/explain.hpp"
#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/far_end.hpp"
#include "estimators/pairwise/windows.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

constexpr int kLongFitRows = 30'000;
constexpr double kUsualPasses = 6;

/// Makes the interval hold the other's too.
void stretch(Estimate& estimate, const Estimate& other) {
  estimate.lower = std::min(estimate.lower, other.lower);
  estimate.upper = std::max(estimate.upper, other.upper);
  estimate.p_value =
      estimate.value * other.value < 0 ? 1 : std::max(estimate.p_value, other.p_value);
}

}  // namespace

Fit fit_at(const Problem& problem, const Options& options, const FitRequest& request) try {
  const Pairs& pairs = problem.pairs;
  const int count = pairs.coefficients();
  const double level = options.number("level");
  Equations equations = equations_of(problem, options);
  std::atomic<double> passes = 0;
  if (request.on_progress && pairs.rows->nobody() >= kLongFitRows) {
    // A fit that takes more passes than usual slows down, and never seems done.
    equations.on_work = [&](double share) {
      request.on_progress(std::tanh((passes += share) / kUsualPasses));
    };
  }
  const Root root = find_root(equations, problem.start);

  const bool paired = options.flag("cross_effect") || request.complements;
  const Eigen::MatrixXd cross =
      paired ? cross_effect_functions(equations) : Eigen::MatrixXd(equations.unknowns(), 0);
  Eigen::MatrixXd functions = Eigen::MatrixXd::Identity(equations.unknowns(), count + cross.cols());
  functions.rightCols(cross.cols()) = cross;
  const int corrected = options.flag("correction") ? count + static_cast<int>(cross.cols()) / 2 : 0;
  const Linearised estimate = linearise(equations, root, functions, corrected);
  const Eigen::MatrixXd influence = estimate.influence.leftCols(count) * pairs.unit.asDiagonal();
  const Eigen::VectorXd shape = shape_errors(problem, equations);

  std::optional<BundleRhoTest> test;
  if (fixes_bundle_rho(pairs)) {
    Eigen::VectorXd point = root.point;
    point.head(count) = estimate.value.head(count);
    test = test_bundle_rho(equations, point);
  }
  // No test finds a ρ_b that is small and yet biases ρ by a standard error or two.
  const bool guarded = test && options.flag("rho_b");
  // Only the slopes on the other indices tell ρ from ρ_b, which magnifies the bias of their
  // windows. In a panel those shrink slowly.
  Eigen::VectorXd window_bias;
  if (pairs.layout.panel() && options.flag("correction") && estimates_bundle_rho(pairs)) {
    window_bias = other_windows_bias(equations, root);
  }

  Fit fit;
  fit.criterion = problem.log_likelihood;
  for (int p = 0; p < count; ++p) {
    const auto around = [&](double value) {
      return estimate_of(value * pairs.unit[p], influence.col(p), level, shape[p]);
    };
    Estimate& own = fit.estimates.emplace_back(around(estimate.value[p]));
    if (guarded) stretch(own, around(estimate.value[p] - test->biases[p]));
    if (window_bias.size() > 0 && pairs.parameters[p].common)
      stretch(own, around(estimate.value[p] - window_bias[p]));
    if (!request.explain) own.p_value = kMissing;
  }
  extend_far_ends(equations, root, estimate, level, fit);
  if (paired) fit.complements = cross_effects(pairs, estimate, level);
  for (const Complementarity& effect : fit.complements) {
    if (options.flag("cross_effect")) fit.estimates.push_back(effect.estimate);
  }
  explain(problem, equations, root, estimate, fit);
  explain_shape(problem, estimate, shape, fit);
  if (test) explain_bundle_rho(pairs.layout, *test, guarded, fit);
  if (!request.explain) {
    fit.diagnostics.clear();
    fit.notes.clear();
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
