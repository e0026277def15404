#pragma once

#include <cmath>
#include <vector>

#include "model/design.hpp"
#include "model/error.hpp"

namespace bundlesim {

/// The keys of a map, such as the names of a design's constants.
template <class Item>
std::vector<std::string> names_of(const std::map<std::string, Item>& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) names.push_back(item.first);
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
