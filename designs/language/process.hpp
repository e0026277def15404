#pragma once

#include <compare>
#include <set>
#include <variant>

#include "designs/data/pool.hpp"
#include "designs/distributions/link.hpp"
#include "designs/language/blueprint.hpp"
#include "designs/language/formula.hpp"
#include "designs/language/per.hpp"

namespace bundlesim {

/// What a name in a formula stands for.
struct Reference {
  enum class Source {
    kConstant,
    kVariable,
    kIndex,
    kPeriod,
    kOwnerNumber,
    kOwnerHas,
    kChosen,
    kIndexOf,
    kUtilityOf
  };
  enum class Time { kNow, kLag, kSum, kMean, kAt };

  Source source = Source::kConstant;
  double constant = 0;
  /// The position in Process::variables, or for kOwnerHas the good, from 0.
  int target = 0;
  /// The variable's column, or from kChosen on a GoodSet, unless it is that of the formula's own
  /// good, bundle or choice.
  std::optional<int> column;
  Time time = Time::kNow;
  /// For kAt, from 0.
  int period = 0;
};

/// A formula with a Reference for each of its names.
struct Expression {
  Formula formula;
  std::vector<Reference> references;
  /// It depends on choices, itself or through a variable.
  bool dynamic = false;
};

struct Draw {
  std::shared_ptr<const Marginal> marginal;
  std::optional<Copula> copula;
  /// One draw serves all of a person's periods.
  bool fixed = false;
  /// Empty unless it states a correlation with other variables. They then include the copula.
  Loadings loadings{};
};

/// Columns of the data file.
struct Resampled {
  /// One for each owner. They belong to Process::pool.
  std::vector<const Pool::Column*> columns;
  /// The standard deviation of the noise that is added, as a share of the column's.
  double jitter = 0;
};

struct Variable {
  std::string name;
  Per per = Per::kPerson;
  bool discrete = false;
  std::variant<Draw, Expression, Resampled> rule;

  /// Null unless it has a formula.
  const Expression* expression() const { return std::get_if<Expression>(&rule); }
  bool dynamic() const { return expression() != nullptr && expression()->dynamic; }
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
  /// Those of its covariates, of which the first is 1 or −1, then those of the common regressors.
  std::vector<double> coefficients;
  Expression utility;
  /// The constant in its index.
  double intercept = 0;
  /// Those of `coefficients`; "" for the first.
  std::vector<std::string> names{""};
};

/// One column of one variable.
struct VariableColumn {
  int variable = 0;
  int column = 0;

  auto operator<=>(const VariableColumn&) const = default;
};

/// A design that has been checked and is ready to draw from.
struct Process {
  Layout layout;
  /// The true values that need no draw.
  Design::Numbers truth;
  /// Each uses only itself and those before it.
  std::vector<Variable> variables;
  std::vector<int> common;
  std::vector<UtilityTerm> terms;
  /// Null unless the design has a data file.
  std::shared_ptr<const Pool> pool{};
  /// The chances that a person leaves after a period, and that a row is recorded.
  std::optional<Expression> attrition{};
  std::optional<Expression> observed{};
  /// The formulas whose means over the population are true values too.
  std::map<std::string, Expression> means{};
  /// One for each of the layout's extra columns.
  std::vector<VariableColumn> extra{};
  std::set<GoodSet> not_offered{};

  /// Whether some set that is offered holds all these goods.
  bool offers_together(GoodSet goods) const;
  GoodSet owner(const UtilityTerm& term) const;
  /// What the term's coefficients multiply, in their order.
  std::vector<VariableColumn> regressors(const UtilityTerm& term) const;
  /// The regressors of a sample, in its order.
  std::vector<VariableColumn> covariates() const;
  /// Every column of every variable that is not among `known`.
  std::vector<VariableColumn> all_but(const std::vector<VariableColumn>& known) const;
  /// The columns that are neither regressors nor extra.
  std::vector<VariableColumn> unobserved() const;
  /// Such as "epsilon[2]".
  std::string label(VariableColumn which) const;
};

/// Throws InputError, with the place in the file, on any fault that shows without drawing.
Process compile_design(const Blueprint& blueprint);

/// The people, at least one, whose variables and utilities come to about this many numbers.
int people_within(const Process& process, std::size_t numbers);

}  // namespace bundlesim
