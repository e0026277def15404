#include "designs/sampling/disclosure.hpp"

#include "designs/json_design.hpp"
#include "designs/sampling/population.hpp"

namespace bundlesim {
namespace {

void disclose_batch(const Process& process, const Population& population, Detail detail,
                    Disclosure& result) {
  const Histories& people = population.histories();
  for (const int row : population.recorded()) result.periods.push_back(row % people.periods + 1);
  if (detail == Detail::kSample) return;
  // The first batch creates the columns, and the later ones meet them in the same order.
  std::size_t next = 0;
  const auto add = [&](std::vector<NamedColumn>& to, const std::string& name, const auto& values) {
    if (next == to.size()) to.push_back({name, {}});
    for (const int row : population.recorded()) to[next].values.push_back(values[row]);
    ++next;
  };
  for (const VariableColumn which : process.unobserved()) {
    add(result.unobserved, process.label(which), people[which]);
  }
  if (detail == Detail::kVariables) return;
  next = 0;
  const Evaluator evaluator(process, people);
  for (const UtilityTerm& term : process.terms) {
    if (!term.index) continue;
    add(result.utilities, "index" + subscript_of(process.owner(term)), evaluator.index(term));
  }
  const Columns totals = evaluator.total_utilities();
  for (GoodSet choice = 0; choice < totals.size(); ++choice) {
    add(result.utilities, "utility" + subscript_of(choice), totals[choice]);
  }
}

}  // namespace

Disclosure disclose(const Design& design, int people, const Stream& stream, Detail detail) {
  const auto* written = dynamic_cast<const JsonDesign*>(&design);
  if (written == nullptr) return {design.generate(people, stream)};
  const Process& process = written->process();
  Disclosure result;
  result.sample = draw_sample(process, people, stream, [&](const Population& population) {
    disclose_batch(process, population, detail, result);
  });
  for (const UtilityTerm& term : process.terms) {
    if (term.index) result.sample.x[*term.index].col(0) *= term.coefficients[0];
  }
  return result;
}

}  // namespace bundlesim
