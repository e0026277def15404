#pragma once

#include <string>
#include <vector>

#include "designs/language/blueprint.hpp"

namespace bundlesim {

/// The constants and variables that no other part of the design mentions.
std::vector<std::string> unused_names(const Blueprint& blueprint);

/// An extension that misspells an inherited name would add a new one and change nothing. This
/// refuses a name that `object` adds to `base`, if it is unused and looks like an inherited one.
void refuse_misspelt_changes(const JsonNode& object, const Blueprint& base,
                             const Blueprint& extended);

}  // namespace bundlesim
