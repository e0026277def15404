#pragma once

#include "designs/language/process.hpp"

namespace bundlesim {

/// One draw of every variable of a process, observed or not. A row is a person in a period.
class Population {
 public:
  /// The process must outlive it. Throws InputError if a value is not finite.
  Population(const Process& process, int people, const Stream& stream);

  /// Replaces the people by those that come next. How they are split up changes nobody's values.
  void draw_next(int people);

  /// For each variable of the process.
  const std::vector<Columns>& values() const { return values_; }
  /// A term's utility in each row, with `shift` added to its index.
  std::vector<double> utility(const UtilityTerm& term, double shift = 0) const;
  /// Writes the covariates and the choices. A tie goes to the choice that is the lower GoodSet.
  void observe(Sample& sample, int first_row) const;

 private:
  void add_drawn(const Draw& draw, std::vector<Stream>& engines);
  void add_derived(const Variable& variable, const Expression& expression);
  void evaluate(const Expression& expression, Per per, int column, const double* index,
                std::vector<double>& out) const;
  FormulaInput variable_input(const Reference& reference, int column,
                              std::vector<double>& scratch) const;
  const std::vector<double>& covariate(int variable, const UtilityTerm& term) const;
  std::vector<GoodSet> choices() const;

  const Process& process_;
  int periods_;
  /// For each variable, one for each column that is drawn.
  std::vector<std::vector<Stream>> engines_;
  int people_ = 0;
  std::size_t rows_ = 0;
  std::vector<Columns> values_;
};

}  // namespace bundlesim
