#include "designs/checks/counterfactual.hpp"

#include <algorithm>

#include "designs/checks/diagnosis.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

/// Walks from a formula through the variables that it names, and theirs in turn. `present` says
/// that the walk has so far read only this period's values: no lag, mean or other suffix.
class ReachFinder {
 public:
  explicit ReachFinder(const Process& process)
      : process_(process), covariates_(process.covariates()) {}

  void follow(const Expression& expression, int column, bool present) {
    using enum Reference::Time;
    for (const Reference& used : expression.references) {
      reach.timed = reach.timed || used.source == Reference::Source::kPeriod || used.time == kLag ||
                    used.time == kAt;
      if (used.source != Reference::Source::kVariable) continue;
      visit({used.target, used.column.value_or(column)}, present && used.time == kNow);
    }
  }

  void visit(VariableColumn which, bool present) {
    if (present && std::ranges::count(covariates_, which) > 0) {
      reach.covariates.insert(which);
      return;
    }
    if (!(present ? reach.columns : past_).insert(which).second) return;
    const Variable& variable = process_.variables[which.variable];
    if (const Expression* expression = variable.expression()) {
      follow(*expression, which.column, present);
      return;
    }
    reach.sources.insert(which.variable);
    if (const auto* draw = std::get_if<Draw>(&variable.rule)) {
      for (const auto& source : draw->loadings) reach.sources.insert(source.first);
    } else {
      reach.sources.insert(Reach::kFile);
      reach.timed = true;
    }
  }

  Reach reach;

 private:
  const Process& process_;
  std::vector<VariableColumn> covariates_;
  std::set<VariableColumn> past_;
};

void evaluate_again(const Process& process, const Evaluator& evaluator, VariableColumn which,
                    Histories& people) {
  const Variable& variable = process.variables[which.variable];
  if (const Expression* expression = variable.expression()) {
    evaluator.evaluate(*expression, variable.per, which.column, people[which]);
  }
}

}  // namespace

Reach reach_of(const Process& process, const Expression& expression, int column) {
  ReachFinder finder(process);
  finder.follow(expression, column, true);
  return finder.reach;
}

std::set<int> sources_of(const Process& process, VariableColumn which) {
  ReachFinder finder(process);
  finder.visit(which, false);
  return finder.reach.sources;
}

std::optional<std::vector<double>> utility_if(const Process& process, const Histories& people,
                                              const UtilityTerm& term, const Reach& reach,
                                              const Replacements& replacements) {
  // Only what the term reads is copied.
  Histories changed;
  for (const Columns& columns : people.values) changed.values.emplace_back(columns.size());
  for (const VariableColumn which : process.regressors(term)) changed[which] = people[which];
  for (const VariableColumn which : reach.covariates) changed[which] = people[which];
  for (const VariableColumn which : reach.columns) changed[which] = people[which];
  for (const auto& [which, values] : replacements) changed[which] = values;
  const Evaluator evaluator(process, changed, people);
  try {
    for (const VariableColumn which : reach.columns) {
      evaluate_again(process, evaluator, which, changed);
    }
    return evaluator.utility(term);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::optional<Histories> disturbed(const Process& process, Histories people,
                                   const std::set<int>& sources) {
  for (GoodSet& choice : people.choices) choice ^= process.layout.choices() - 1;
  const Evaluator evaluator(process, people);
  try {
    for (const VariableColumn which : process.all_but(process.covariates())) {
      if (sources.contains(which.variable)) {
        people[which] = of_next_person(people[which], people.periods);
      }
      evaluate_again(process, evaluator, which, people);
    }
  } catch (const InputError&) {
    return std::nullopt;
  }
  return people;
}

bool depends_on_choices(const Process& process, const Histories& people, const UtilityTerm& term) {
  if (!term.utility.dynamic) return false;
  const std::optional<Histories> other = disturbed(process, people, {});
  try {
    return !other ||
           Evaluator(process, *other).utility(term) != Evaluator(process, people).utility(term);
  } catch (const InputError&) {
    return true;
  }
}

std::vector<double> of_next_person(std::vector<double> values, int periods) {
  std::rotate(values.begin(), values.begin() + periods, values.end());
  return values;
}

std::string term_label(const Process& process, const UtilityTerm& term) {
  return per_name(term.per) + " " + choice_label(process.owner(term));
}

}  // namespace bundlesim
