#include "designs/sampling/disclosure.hpp"

#include "designs/json_design.hpp"
#include "designs/sampling/population.hpp"

namespace bundlesim {
namespace {

/// Adds a batch's recorded rows to the columns, which the first batch creates.
class ColumnAppender {
 public:
  ColumnAppender(std::vector<NamedColumn>& columns, const std::vector<int>& rows)
      : columns_(columns), rows_(rows) {}

  void add(const std::string& name, const std::vector<double>& values) {
    if (next_ == columns_.size()) columns_.push_back({name, {}});
    std::vector<double>& to = columns_[next_++].values;
    for (const int row : rows_) to.push_back(values[row]);
  }

 private:
  std::vector<NamedColumn>& columns_;
  const std::vector<int>& rows_;
  std::size_t next_ = 0;
};

void disclose_batch(const Process& process, const Population& population, Detail detail,
                    Disclosure& result) {
  const Histories& people = population.histories();
  for (const int row : population.recorded()) result.periods.push_back(row % people.periods + 1);
  if (detail == Detail::kSample) return;
  ColumnAppender unobserved(result.unobserved, population.recorded());
  for (const VariableColumn which : process.unobserved()) {
    unobserved.add(process.label(which), people[which]);
  }
  if (detail == Detail::kVariables) return;
  ColumnAppender utilities(result.utilities, population.recorded());
  const Evaluator evaluator(process, people);
  for (const UtilityTerm& term : process.terms) {
    if (term.index)
      utilities.add("index" + subscript_of(process.owner(term)), evaluator.index(term));
  }
  const Columns totals = evaluator.total_utilities();
  for (GoodSet choice = 0; choice < totals.size(); ++choice) {
    utilities.add("utility" + subscript_of(choice), totals[choice]);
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
