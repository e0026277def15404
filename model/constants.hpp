#pragma once

#include <cmath>
#include <vector>

#include "model/design.hpp"
#include "model/error.hpp"

namespace bundlesim {

/// The names of a design's constants or true values.
inline std::vector<std::string> names_of(const Design::Numbers& numbers) {
  std::vector<std::string> names;
  names.reserve(numbers.size());
  for (const auto& number : numbers) names.push_back(number.first);
  return names;
}

/// For `Design::with`. Throws InputError if a change names no constant or is not finite.
inline Design::Numbers override_constants(Design::Numbers constants,
                                          const Design::Numbers& changes) {
  for (const auto& [name, value] : changes) {
    if (!constants.contains(name)) {
      throw InputError(unknown_name("constant", name, names_of(constants)));
    }
    if (!std::isfinite(value)) throw InputError("the constant '" + name + "' must be finite");
    constants[name] = value;
  }
  return constants;
}

}  // namespace bundlesim
