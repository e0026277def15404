#pragma once

#include <memory>
#include <string>
#include <vector>

#include "applied/intake/source.hpp"

namespace bundlesim {
class Formula;
}

namespace bundlesim::intake {

/// A regressor as the user wrote it: a column, or a formula in columns.
struct Term {
  std::string name{};
  /// Null for a column.
  std::shared_ptr<const Formula> formula{};
  /// In the order of the formula's names.
  std::vector<const Variable*> inputs{};
  /// For each input, whether it only multiplies the rest, so that an indicator can take its place.
  std::vector<bool> is_factor{};
};

/// A column's name outranks a formula. Throws InputError if the text is neither.
Term parse_term(Source& source, const std::string& text, GoodSet owner);

/// From each input's value for each kept case. Throws InputError, with the place, where the result
/// is undefined.
std::vector<double> evaluate_term(const Source& source, const Term& term,
                                  const std::vector<std::vector<double>>& inputs, const Kept& kept);

}  // namespace bundlesim::intake
