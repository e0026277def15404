#pragma once

#include "designs/language/scope.hpp"

/// The parts of a design that lie outside the estimators' model. Each adds to the process, whose
/// layout must have its goods.
namespace bundlesim {

/// "not_offered": the sets of goods that nobody can choose.
void read_not_offered(const Blueprint& blueprint, Process& process);

/// The "extra" of "covariates": a column for each of a variable's values.
void read_extra_columns(const Blueprint& blueprint, const Scope& scope, Process& process);

/// "truth": formulas in the constants, and means.
void read_named_truths(const Blueprint& blueprint, Scope& scope, Process& process);

}  // namespace bundlesim
