#pragma once

#include <string>
#include <vector>

#include "applied/intake/source.hpp"

// Warnings of values in the sample that are unlikely to be data.
namespace bundlesim::intake {

/// Of likely codes, by their number or by their having a label. Returns whether it warned.
bool warn_of_codes(Source& source, const Variable& variable, const Kept& kept);

/// Of wild outliers in a term, which has a value for each kept case. `inputs` are the variables
/// that it was made of.
void warn_of_outliers(Source& source, const std::string& name, const std::vector<double>& values,
                      const std::vector<const Variable*>& inputs, const Kept& kept);

/// For a variable that is used as it is: of codes, or else of outliers.
void warn_of_suspects(Source& source, const std::string& name, const Variable& variable,
                      const Kept& kept);

}  // namespace bundlesim::intake
