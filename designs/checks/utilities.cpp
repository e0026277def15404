#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "designs/checks/assumptions.hpp"
#include "designs/checks/counterfactual.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {
namespace {

// A utility may be any formula, so these checks differentiate it numerically on trial people, and
// compare the slopes and the constant that it implies with those that the design states.

/// The step of a derivative, as a share of a variable's spread.
constexpr double kSmallStep = 1e-5;
/// By this share an implied coefficient or constant may differ from the stated one.
constexpr double kSlack = 1e-3;

/// A size on the scale of the values, whatever their tails.
double typical_gap(const std::vector<double>& values) {
  const double gap = quantile_of(values, 0.9, QuantileRank::kWhole) -
                     quantile_of(values, 0.1, QuantileRank::kWhole);
  return gap > 0 ? gap : 1;
}

/// How one term's utility answers to its covariates, among some people.
class TermResponse {
 public:
  TermResponse(const Process& process, const Histories& people, const UtilityTerm& term)
      : reach(reach_of(process, term.utility, term.column)),
        regressors(process.regressors(term)),
        utility(Evaluator(process, people).utility(term)),
        process_(process),
        people_(people),
        term_(term) {}

  /// For each row, the rise in utility for a unit of the normalised covariate, with its sign.
  /// Empty if there is none.
  std::vector<double> slopes(double step) const {
    if (regressors.empty()) return {};
    std::vector<double> moved = people_[regressors[0]];
    for (double& x : moved) x += term_.coefficients[0] * step;
    std::vector<double> result = after({{regressors[0], moved}});
    for (std::size_t row = 0; row < result.size(); ++row) {
      const double rise = result[row] - utility[row];
      result[row] = std::abs(rise) > 1e-12 * std::abs(utility[row]) ? rise / step : 0;
    }
    return result;
  }

  /// The coefficient of regressor k that the utility implies, in the rows that show it. The
  /// normalised covariate moves to keep the index as it is, so a true statement gives no change.
  std::vector<double> implied_coefficients(std::size_t k) const {
    const std::vector<double>& x = people_[regressors[k]];
    std::vector<double> first = people_[regressors[0]];
    const std::vector<double> slope = slopes(kSmallStep * typical_gap(first));
    std::vector<double> moved = of_next_person(x, people_.periods);
    if (!process_.variables[regressors[k].variable].discrete) {
      const double step = kSmallStep * typical_gap(x);
      std::ranges::transform(x, moved.begin(), [&](double value) { return value + step; });
    }
    const double stated = term_.coefficients[k];
    for (std::size_t row = 0; row < x.size(); ++row) {
      first[row] -= term_.coefficients[0] * stated * (moved[row] - x[row]);
    }
    const std::vector<double> changed = after({{regressors[0], first}, {regressors[k], moved}});
    std::vector<double> implied;
    for (std::size_t row = 0; row < std::min(changed.size(), slope.size()); ++row) {
      const double unit = slope[row] * (moved[row] - x[row]);
      if (std::abs(unit) <= 1e-9 * std::abs(utility[row])) continue;
      implied.push_back(stated + (changed[row] - utility[row]) / unit);
    }
    return implied;
  }

  /// Empty if a formula fails.
  std::vector<double> after(const Replacements& replacements) const {
    return utility_if(process_, people_, term_, reach, replacements)
        .value_or(std::vector<double>());
  }

  Reach reach;
  std::vector<VariableColumn> regressors;
  std::vector<double> utility;

 private:
  const Process& process_;
  const Histories& people_;
  const UtilityTerm& term_;
};

/// Whether there was nothing to warn of.
bool check_direction(const Process& process, const UtilityTerm& term, const TermResponse& response,
                     const std::vector<double>& slopes, Findings& findings) {
  if (slopes.empty()) return true;
  const std::string owner = term_label(process, term);
  const bool bundle = term.per == Per::kBundle;
  const double falls =
      100.0 * std::ranges::count_if(slopes, [](double s) { return s < 0; }) / slopes.size();
  if (falls > 0 && response.reach.covariates.contains(response.regressors[0])) {
    const double sign = term.coefficients[0];
    const std::string& name = process.variables[term.covariates[0]].name;
    const std::string remedy =
        fmt::format(R"(; if that is meant, set "{}": {:g} and let {} enter through index alone)",
                    bundle ? "bundle_sign" : "sign", -sign, name);
    findings.add("direction", term,
                 fmt::format("the utility of {} {} with {} in {:.3g}% of the rows, but the "
                             "estimators fix the coefficient of this first covariate at {:+g}{}",
                             owner, sign > 0 ? "falls" : "rises", name, falls, sign,
                             falls > 50 ? remedy : ""));
  } else if (falls > 0) {
    findings.add(owner, term,
                 fmt::format("the utility of {} falls with its index in {:.3g}% of the rows{}; the "
                             "estimators assume that it rises",
                             owner, falls, bundle ? ", as when eta < 0" : ""));
  } else if (std::ranges::max(slopes) == 0) {
    findings.add(owner, term,
                 fmt::format("the utility of {} does not depend on its index{}, so its "
                             "coefficients are not identified",
                             owner, bundle ? " (there is no interaction)" : ""));
  } else {
    return true;
  }
  return false;
}

constexpr const char* kMatchedRemark =
    "; an estimator that matches on a common regressor is not harmed";

void check_coefficients(const Process& process, const Histories& people, const UtilityTerm& term,
                        const TermResponse& response, Findings& findings) {
  const std::vector<VariableColumn>& regressors = response.regressors;
  for (int k = 1; k < std::ssize(regressors); ++k) {
    const std::vector<double> implied = response.implied_coefficients(k);
    if (implied.empty()) continue;
    const double stated = term.coefficients[k];
    const double low = quantile_of(implied, 0.02, QuantileRank::kWhole);
    const double high = quantile_of(implied, 0.98, QuantileRank::kWhole);
    const double tolerance = kSlack * (std::abs(stated) + typical_gap(people[regressors[0]]) /
                                                              typical_gap(people[regressors[k]]));
    if (stated - low <= tolerance && high - stated <= tolerance) continue;
    const std::string& name = process.variables[regressors[k].variable].name;
    const std::string subject =
        fmt::format("in the utility of {}, the coefficient of {} relative to {}",
                    term_label(process, term), name, process.variables[term.covariates[0]].name);
    const std::string truth = fmt::format("{} = {:g}", term.names[k], stated);
    const double middle = quantile_of(implied, 0.5, QuantileRank::kWhole);
    findings.add(
        name, term,
        high - low <= tolerance
            ? fmt::format("{} is {:.3g}, but bias and coverage are measured from {}", subject,
                          std::abs(middle) < tolerance ? 0 : middle, truth)
            : fmt::format("{} varies (from {:.2g} to {:.2g} in most rows), as with a random "
                          "coefficient or errors whose scale depends on a regressor; the "
                          "estimators assume one value, and bias is measured from {}{}",
                          subject, quantile_of(implied, 0.05, QuantileRank::kWhole),
                          quantile_of(implied, 0.95, QuantileRank::kWhole), truth,
                          k >= std::ssize(term.covariates) ? kMatchedRemark : ""));
  }
}

void check_exclusion(const Process& process, const Histories& people, const UtilityTerm& term,
                     const TermResponse& response, Findings& findings) {
  for (const VariableColumn which : response.reach.covariates) {
    if (std::ranges::count(response.regressors, which) > 0) continue;
    const std::vector<double> changed =
        response.after({{which, of_next_person(people[which], people.periods)}});
    if (changed.empty() || changed == response.utility) continue;
    const bool common = std::ranges::count(process.common, which.variable) > 0;
    findings.add(
        "outside " + process.variables[which.variable].name, term,
        fmt::format("the utility of {} depends on the regressor {}, which is not in its "
                    "index; the estimators assume that it does not{}",
                    term_label(process, term), process.label(which), common ? kMatchedRemark : ""));
  }
}

/// What is left of the utility without the covariates must centre on the stated constant, by its
/// mean or its median. `unit` is what the goods' normalised covariate is worth.
void check_constant(const Process& process, const Histories& people, const UtilityTerm& term,
                    std::vector<double> rest, const std::vector<double>& slopes, double unit,
                    Findings& findings) {
  const std::string name = intercept_name(process.layout.goods, process.owner(term));
  if (term.per == Per::kChoice || !process.truth.contains(name) || !(unit > 0)) return;
  if (term.index && slopes.empty()) return;
  const std::vector<double> index = Evaluator(process, people).index(term);
  for (std::size_t row = 0; row < rest.size(); ++row) {
    if (term.index) rest[row] -= slopes[row] * (index[row] - term.intercept);
    rest[row] /= unit;
  }
  const double noise =
      quantile_of(rest, 0.75, QuantileRank::kWhole) - quantile_of(rest, 0.25, QuantileRank::kWhole);
  const double tolerance = 5 * noise / std::sqrt(std::min<double>(people.lengths.size(), 1e4)) +
                           kSlack * (1 + std::abs(term.intercept));
  const double mean = mean_of(rest);
  const double median = quantile_of(rest, 0.5, QuantileRank::kWhole);
  if (std::min(std::abs(mean - term.intercept), std::abs(median - term.intercept)) <= tolerance) {
    return;
  }
  findings.add(
      name, term,
      fmt::format("the constant in the utility of {} comes to about {:.2f} in units of the "
                  "goods' first covariate, but bias and coverage are measured from {} = "
                  "{:g}, which is a part of index",
                  term_label(process, term), median, name, term.intercept));
}

}  // namespace

void warn_of_utilities(const Process& process, const Histories& many, const Histories& few,
                       std::vector<std::string>& warnings) {
  Findings findings(warnings);
  double unit = 0;
  for (const UtilityTerm& term : process.terms) {
    const TermResponse response(process, many, term);
    const std::vector<double> slopes = response.slopes(1e-3);
    if (!check_direction(process, term, response, slopes, findings)) continue;
    if (&term == &process.terms.front() && !slopes.empty()) unit = mean_of(slopes);
    const bool own_unit =
        process.layout.separate_slopes && term.per == Per::kGood && !slopes.empty();
    check_constant(process, many, term, response.utility, slopes, own_unit ? mean_of(slopes) : unit,
                   findings);
    if (response.reach.covariates.empty()) continue;
    const TermResponse small(process, few, term);
    check_coefficients(process, few, term, small, findings);
    check_exclusion(process, few, term, small, findings);
  }
}

}  // namespace bundlesim
