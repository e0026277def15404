#include "designs/sampling/histories.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bundlesim {

std::vector<double> repeat_each(const std::vector<double>& values, int periods) {
  std::vector<double> rows(values.size() * periods);
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (int t = 0; t < periods; ++t) rows[i * periods + t] = values[i];
  }
  return rows;
}

FormulaInput Evaluator::variable_input(const Reference& reference, int column,
                                       std::vector<double>& scratch) const {
  using enum Reference::Time;
  const VariableColumn which{reference.target, reference.column.value_or(column)};
  if (reference.time == kNow) return {present_[which].data()};
  const double* values = actual_[which].data();
  if (reference.time == kLag) return {values, 1, true};
  std::vector<double> summary;
  summary.reserve(actual_.lengths.size());
  for (const int length : actual_.lengths) {
    summary.push_back(reference.time == kAt ? values[reference.period]
                                            : std::accumulate(values, values + length, 0.0));
    if (reference.time == kMean) summary.back() /= length;
    values += actual_.periods;
  }
  scratch = repeat_each(summary, actual_.periods);
  return {scratch.data()};
}

FormulaInput Evaluator::chosen_input(const Reference& reference, Per per, GoodSet owner,
                                     std::vector<double>& scratch) const {
  const GoodSet goods = reference.column ? static_cast<GoodSet>(*reference.column) : owner;
  const bool exactly = goods == 0 || (per == Per::kChoice && !reference.column);
  scratch.reserve(actual_.rows());
  for (const GoodSet choice : actual_.choices) {
    scratch.push_back(exactly ? choice == goods : contains(choice, goods));
  }
  return {scratch.data(), 1, reference.time == Reference::Time::kLag};
}

void Evaluator::evaluate(const Expression& expression, Per per, int column,
                         std::vector<double>& out, RowSlice rows, const double* index) const {
  const GoodSet owner = owners_of(per, process_.layout.goods)[column];
  const int periods = actual_.periods;
  Columns scratch(expression.references.size());
  Columns utilities;
  const auto input = [&](const Reference& reference, std::vector<double>& own) -> FormulaInput {
    using enum Reference::Source;
    if (reference.source == kVariable) return variable_input(reference, column, own);
    if (reference.source == kChosen) return chosen_input(reference, per, owner, own);
    if (reference.source == kIndex) return {index};
    if (reference.source == kUtilityOf) {
      if (utilities.empty()) utilities = total_utilities();
      return {utilities[*reference.column].data()};
    }
    if (reference.source == kIndexOf) {
      own = this->index(*std::ranges::find(process_.terms, static_cast<GoodSet>(*reference.column),
                                           [&](auto& term) { return process_.owner(term); }));
      return {own.data()};
    }
    if (reference.source == kPeriod) {
      for (std::size_t row = 0; row < out.size(); ++row) own.push_back(row % periods + 1);
      return {own.data()};
    }
    own = {reference.constant};
    if (reference.source == kOwnerNumber) own[0] = std::stoi(digits_of(owner));
    if (reference.source == kOwnerHas) own[0] = (owner >> reference.target) & 1;
    return {own.data(), 0};
  };
  std::vector<FormulaInput> inputs;
  inputs.reserve(scratch.size());
  for (std::size_t i = 0; i < scratch.size(); ++i) {
    inputs.push_back(input(expression.references[i], scratch[i]));
  }
  expression.formula.evaluate(inputs, periods, out, rows);

  std::size_t row = rows.first;
  while (row < out.size() && std::isfinite(out[row])) row += rows.step;
  if (row >= out.size()) return;
  std::string arguments;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    arguments += fmt::format("{} {} = {:.4g}", i == 0 ? " when" : ",",
                             expression.formula.names()[i], inputs[i].at(row, row % periods == 0));
  }
  expression.formula.node().fail(
      fmt::format("the formula gives {}{}", std::isnan(out[row]) ? "NaN" : "infinity", arguments));
}

std::vector<double> Evaluator::index(const UtilityTerm& term, RowSlice rows) const {
  std::vector<double> result(actual_.rows(), term.intercept);
  const std::vector<VariableColumn> regressors = process_.regressors(term);
  for (std::size_t k = 0; k < regressors.size(); ++k) {
    const double coefficient = term.coefficients[k];
    const std::vector<double>& x = present_[regressors[k]];
    for (std::size_t row = rows.first; row < x.size(); row += rows.step) {
      result[row] += coefficient * x[row];
    }
  }
  return result;
}

std::vector<double> Evaluator::utility(const UtilityTerm& term, RowSlice rows) const {
  const std::vector<double> own = index(term, rows);
  std::vector<double> result(own.size());
  evaluate(term.utility, term.per, term.column, result, rows, own.data());
  return result;
}

Columns Evaluator::total_utilities(RowSlice rows) const {
  Columns total(process_.layout.choices(), std::vector<double>(actual_.rows()));
  for (const UtilityTerm& term : process_.terms) {
    const GoodSet owner = process_.owner(term);
    const std::vector<double> part = utility(term, rows);
    for (GoodSet choice = 0; choice < total.size(); ++choice) {
      if (term.per == Per::kChoice ? choice != owner : !contains(choice, owner)) continue;
      for (std::size_t row = rows.first; row < part.size(); row += rows.step) {
        total[choice][row] += part[row];
      }
    }
  }
  for (const GoodSet choice : process_.not_offered) std::ranges::fill(total[choice], -HUGE_VAL);
  return total;
}

}  // namespace bundlesim
