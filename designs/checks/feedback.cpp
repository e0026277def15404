#include <fmt/format.h>

#include <algorithm>

#include "designs/checks/assumptions.hpp"
#include "designs/checks/counterfactual.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

/// The variables behind the errors on which a sample must not be selected: in a panel, all but
/// the fixed effects.
std::set<int> error_sources(const Process& process) {
  std::set<int> sources;
  for (const UtilityTerm& term : process.terms) {
    sources.merge(reach_of(process, term.utility, term.column).sources);
  }
  for (const VariableColumn which : process.covariates()) {
    for (const int source : sources_of(process, which)) sources.erase(source);
  }
  std::erase_if(sources, [&](int source) {
    if (source == Reach::kFile) return true;
    const auto* draw = std::get_if<Draw>(&process.variables[source].rule);
    return process.layout.panel() && draw != nullptr && draw->fixed;
  });
  // Selecting on a variable that is correlated with an error selects on the error too.
  for (int v = 0; v < std::ssize(process.variables); ++v) {
    const auto* draw = std::get_if<Draw>(&process.variables[v].rule);
    if (draw == nullptr || draw->fixed) continue;
    const auto loads = [&](const auto& source) {
      return sources.contains(source.first) && !source.second.isZero(0);
    };
    if (std::ranges::any_of(draw->loadings, loads)) sources.insert(v);
  }
  return sources;
}

bool selects(const Process& process, const Histories& people, const Expression& chance) {
  const std::optional<Histories> other = disturbed(process, people, error_sources(process));
  if (!other) return false;
  std::vector<double> before(people.rows());
  std::vector<double> after(people.rows());
  Evaluator(process, people).evaluate(chance, Per::kPerson, 0, before);
  try {
    Evaluator(process, *other).evaluate(chance, Per::kPerson, 0, after);
  } catch (const InputError&) {
    return true;
  }
  return before != after;
}

}  // namespace

void warn_of_feedback(const Process& process, const Histories& people,
                      std::vector<std::string>& warnings) {
  Findings findings(warnings);
  constexpr const char* kCause =
      "depends on past choices; the panel estimators assume no state dependence, and may be biased";
  for (const UtilityTerm& term : process.terms) {
    if (!depends_on_choices(process, people, term)) continue;
    findings.add("", term, fmt::format("the utility of {} {}", term_label(process, term), kCause));
  }
  std::set<int> named;
  for (const VariableColumn which : process.covariates()) {
    const Variable& variable = process.variables[which.variable];
    if (!variable.dynamic() || !named.insert(which.variable).second) continue;
    warnings.push_back(fmt::format("the regressor {} {}", variable.name, kCause));
  }
  const auto check = [&](const std::optional<Expression>& chance, const char* what) {
    if (!chance || !selects(process, people, *chance)) return;
    warnings.push_back(
        fmt::format("{} depends on choices or errors; the estimators allow it to depend only on "
                    "the regressors{}",
                    what, process.layout.panel() ? " and on fixed effects" : ""));
  };
  check(process.attrition, "who leaves the panel");
  check(process.observed, "which rows are observed");
}

}  // namespace bundlesim
