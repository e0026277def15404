#pragma once

#include <optional>
#include <string>
#include <vector>

#include "designs/language/blueprint.hpp"

namespace bundlesim {

/// What a variable has a value for, in each period.
enum class Per { kPerson, kGood, kBundle, kChoice };

std::string per_name(Per per);
/// The "per" of a variable, if it states one.
std::optional<Per> stated_per(const Section& variable);
/// The owners of a variable's columns. For kPerson, the empty set alone.
std::vector<GoodSet> owners_of(Per per, int goods);
/// As formulas write it: "[1]", "[12]", and "[0]" for the choice of nothing.
std::string subscript_of(GoodSet owner);
/// The position in `owners_of(per)` that a subscript of `name` stands for. Fails at `node`.
int read_subscript(const std::string& subscript, const std::string& name, Per per, int goods,
                   const JsonNode& node);

}  // namespace bundlesim
