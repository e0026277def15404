#include "estimators/matching/explain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "estimators/matching/imbalance.hpp"
#include "estimators/search/restarts.hpp"

namespace bundlesim {
namespace {

constexpr double kFewMatches = 50;
/// In standard errors.
constexpr double kLargeShift = 1.0 / 3;

void add_bandwidths(const Step& step, const Matching& matching, const std::string& name, Fit& fit) {
  const Layout& layout = step.sample.layout;
  for (std::size_t t = 0; t < step.plan.size(); ++t) {
    for (std::size_t k = 0; k < step.plan[t].smooth.size(); ++k) {
      const Matched& variable = step.plan[t].smooth[k];
      const std::string& covariate = covariate_of(layout, variable).name;
      const std::string label = fmt::format("{} step: bandwidth of {}{}", name,
                                            variable.fitted() ? "the index with " : "", covariate);
      if (std::ranges::count(fit.diagnostics, label, &Diagnostic::name) > 0) continue;
      fit.diagnostics.push_back({label, matching.bandwidths[t][k], covariate});
    }
  }
}

void add_matches(double effective, const std::string& name, Fit& fit) {
  fit.diagnostics.push_back({name + " step: effective matched pairs", effective, ""});
  if (!(effective < kFewMatches)) return;
  fit.warnings.push_back(fmt::format(
      "the {} step rests on few matches (in effect {:.0f} pairs); try a wider bandwidth", name,
      effective));
}

/// Warns of the coefficients whose shift (imbalance.hpp) is large beside their standard error, and
/// more than chance. Chance is judged at twice the bandwidths, where there are more pairs to tell.
void explain_imbalance(const Step& step, const Matching& matching, const Coefficients& earlier,
                       int s, Fit& fit) {
  const Layout& layout = step.sample.layout;
  const Imbalance own = measure_imbalance(step, matching, earlier);
  if (own.covariate.empty()) return;
  fit.diagnostics.push_back(
      {step_name(layout, s) + " step: largest correlation with a matched variable", own.correlation,
       ""});
  std::optional<Imbalance> wide;
  std::vector<std::string> biased;
  const std::vector<Parameter> parameters = matched_parameters(layout);
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    if (step_of(layout, parameters[p].index) != s) continue;
    const int k = parameters[p].column - 1;
    // Without a bootstrap: a rank estimator's error is about twice the linear one's.
    const double error = fit.estimates[p].standard_error;
    if (!(std::abs(own.shift[k]) > kLargeShift * (std::isnan(error) ? 2 * own.error[k] : error)))
      continue;
    if (!wide) wide = measure_imbalance(step, matching.widened(2), earlier);
    if (wide->beyond_chance(k)) biased.push_back(parameters[p].name);
  }
  if (biased.empty()) return;
  fit.warnings.push_back(fmt::format(
      "{} may be biased, so that intervals miss too often: among the matched pairs, {} still moves "
      "with {} (weighted correlation {:.2f}); use the estimator pairwise, or compare with a "
      "narrower bandwidth",
      fmt::join(biased, ", "), own.covariate, own.matched, own.correlation));
}

}  // namespace

std::vector<Parameter> matched_parameters(const Layout& layout) {
  std::vector<Parameter> parameters = parameters_of(layout);
  std::erase_if(parameters, [](const Parameter& parameter) { return parameter.common; });
  return parameters;
}

std::string step_name(const Layout& layout, int step) {
  if (step < beta_steps(layout))
    return layout.separate_slopes ? fmt::format("beta{}", step + 1) : "beta";
  return layout.goods == 2
             ? "gamma"
             : "gamma" + set_name(layout.indices[layout.goods + step - beta_steps(layout)].goods);
}

void explain_steps(Procedure& procedure, const Tuning& tuning, bool fully, Fit& fit) {
  const Coefficients coefficients = procedure.coefficients(procedure.steps(), tuning);
  for (int s = 0; s < procedure.steps(); ++s) {
    const Step& step = procedure.step(s);
    if (step.pairs.dimension() == 0) continue;
    const Layout& layout = step.sample.layout;
    const StepEstimate& estimate = procedure.estimate(s, tuning);
    const std::string name = step_name(layout, s);
    std::vector<std::string> names;
    for (const Parameter& parameter : matched_parameters(layout)) {
      if (step_of(layout, parameter.index) == s) names.push_back(parameter.name);
    }
    if (fully) {
      const PairWeights weights = step.weights(estimate.matching, &coefficients);
      fit.diagnostics.push_back(
          {name + " step: kernel order", 1.0 * tuning.smoothing(s).order, ""});
      add_bandwidths(step, estimate.matching, name, fit);
      add_matches(effective_pairs(step.pairs, weights), name, fit);
      explain_imbalance(step, estimate.matching, coefficients, s, fit);
      for (int k = 0; k < std::ssize(names); ++k) {
        fit.curves.push_back(step.curve(weights, coefficients[s], k, tuning.search.range));
        fit.curves.back().parameter = names[k];
      }
    }
    report_search(estimate.optimum, tuning.search.range, names, name + " step: ", fully, fit);
  }
}

}  // namespace bundlesim
