#pragma once

#include <string>
#include <vector>

#include "applied/intake/source.hpp"

// Categorical regressors.
namespace bundlesim::intake {

/// Why a column counts as categorical, if it does. Labelled codes that are too many for indicators
/// may be amounts, such as ages.
enum class Kind { kNumbers, kTooManyLabels, kLabelled, kText, kDeclared };

/// Text is categorical if most of its distinct values are no numbers, so that a stray word among
/// numbers stays an error. Codes are if most have a label, unless they are 0 and 1.
Kind kind_of(Source& source, const DataColumn& column);

/// The categories of variables that share their coefficients, as the kept cases have them.
struct Levels {
  /// The base comes first.
  std::vector<std::string> names{};
  /// For each variable and kept case, the position of its level in `names`.
  std::vector<std::vector<int>> of{};
};

/// In the order that the file gives them, or else of their codes, or else of the alphabet. Notes
/// the base. Throws InputError if there is one level, too many, or none that is the mapping's base.
Levels find_levels(Source& source, const std::vector<const Variable*>& variables, const Kept& kept);

}  // namespace bundlesim::intake
