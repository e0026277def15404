#pragma once

#include <string>
#include <vector>

#include "applied/intake/terms.hpp"

namespace bundlesim::intake {

/// A column of the sample.
struct Regressor {
  std::string name{};
  const Term* term = nullptr;
  /// For each kept case.
  std::vector<double> values{};
};

/// The regressors of blocks that share their coefficients, from the terms of each. A categorical
/// column gives one for each level but the base. With `normalised`, the first must be a number.
std::vector<std::vector<Regressor>> make_regressors(
    Source& source, const std::vector<const std::vector<Term>*>& blocks, bool normalised,
    const Kept& kept);

}  // namespace bundlesim::intake
