#pragma once

#include "designs/language/process.hpp"

namespace bundlesim {

/// Some people's values of every variable. A row is a person in a period.
struct Histories {
  int periods = 1;
  /// The periods that each person has in the data file, or all of them. Later rows only fill up.
  std::vector<int> lengths;
  /// For each variable of the process.
  std::vector<Columns> values;
  std::vector<GoodSet> choices;

  std::size_t rows() const { return lengths.size() * periods; }
  const std::vector<double>& operator[](VariableColumn which) const {
    return values[which.variable][which.column];
  }
  std::vector<double>& operator[](VariableColumn which) {
    return values[which.variable][which.column];
  }
};

/// Gives each person's value to all of that person's periods.
std::vector<double> repeat_each(const std::vector<double>& values, int periods);

/// Works out a process's formulas. It throws InputError if a value is not finite.
class Evaluator {
 public:
  Evaluator(const Process& process, const Histories& people) : Evaluator(process, people, people) {}
  /// For asking what a change to the present would do: lags, means and so on come from `actual`.
  Evaluator(const Process& process, const Histories& present, const Histories& actual)
      : process_(process), present_(present), actual_(actual) {}

  /// For one column of a variable. `out` may be that column, and has an entry for every row.
  void evaluate(const Expression& expression, Per per, int column, std::vector<double>& out,
                RowSlice rows = {}, const double* index = nullptr) const;

  std::vector<double> index(const UtilityTerm& term, RowSlice rows = {}) const;
  std::vector<double> utility(const UtilityTerm& term, RowSlice rows = {}) const;
  /// That of each choice, by GoodSet: −∞ for one that is not offered.
  Columns total_utilities(RowSlice rows = {}) const;

 private:
  FormulaInput variable_input(const Reference& reference, int column,
                              std::vector<double>& scratch) const;
  FormulaInput chosen_input(const Reference& reference, Per per, GoodSet owner,
                            std::vector<double>& scratch) const;

  const Process& process_;
  const Histories& present_;
  const Histories& actual_;
};

}  // namespace bundlesim
