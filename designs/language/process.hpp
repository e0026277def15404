#pragma once

#include <variant>

#include "designs/distributions/copula.hpp"
#include "designs/language/blueprint.hpp"
#include "designs/language/formula.hpp"

namespace bundlesim {

/// What a variable has a value for, in each period.
enum class Per { kPerson, kGood, kBundle, kChoice };

std::string per_name(Per per);
/// The owners of a variable's columns. For kPerson, the empty set alone.
std::vector<GoodSet> owners_of(Per per, int goods);
/// As formulas write it: "[1]", "[12]", and "[0]" for the choice of nothing.
std::string subscript_of(GoodSet owner);

/// What a name in a formula stands for.
struct Reference {
  enum class Source { kConstant, kVariable, kIndex, kPeriod, kOwnerNumber, kOwnerHas };
  enum class Time { kNow, kLag, kSum, kMean, kAt };

  Source source = Source::kConstant;
  double constant = 0;
  /// The position in Process::variables, or for kOwnerHas the good, from 0.
  int target = 0;
  /// The variable's column, unless it is that of the formula's own good, bundle or choice.
  std::optional<int> column;
  Time time = Time::kNow;
  /// For kAt, from 0.
  int period = 0;
};

/// A formula with a Reference for each of its names.
struct Expression {
  Formula formula;
  std::vector<Reference> references;
};

struct Draw {
  std::shared_ptr<const Marginal> marginal;
  std::optional<Copula> copula;
  /// One draw serves all of a person's periods.
  bool fixed = false;
};

struct Variable {
  std::string name;
  Per per = Per::kPerson;
  bool discrete = false;
  std::variant<Draw, Expression> rule;
};

/// A part of utility: that of one good, one bundle or one choice.
struct UtilityTerm {
  Per per = Per::kGood;
  /// Its position in `owners_of(per)`.
  int column = 0;
  /// Its position in the layout, if it has covariates.
  std::optional<int> index;
  /// The variables that are its covariates.
  std::vector<int> covariates;
  /// Those of its covariates, then those of the common regressors.
  std::vector<double> coefficients;
  Expression utility;
};

/// A design that has been checked and is ready to draw from.
struct Process {
  Layout layout;
  Design::Numbers truth;
  /// Each uses only itself and those before it.
  std::vector<Variable> variables;
  std::vector<int> common;
  std::vector<UtilityTerm> terms;
};

/// Throws InputError, with the place in the file, on any fault that shows without drawing.
Process compile_design(const Blueprint& blueprint);

/// The people, at least one, whose variables and utilities come to about this many numbers.
int people_within(const Process& process, std::size_t numbers);

}  // namespace bundlesim
