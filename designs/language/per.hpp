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
/// "1", "12", and "0" for the choice of nothing.
inline std::string digits_of(GoodSet owner) { return owner == 0 ? "0" : set_name(owner); }
/// As formulas write it: "[12]".
inline std::string subscript_of(GoodSet owner) { return '[' + digits_of(owner) + ']'; }
/// The position in `owners_of(per)` that a subscript of `name` stands for. Fails at `node`.
int read_subscript(const std::string& subscript, const std::string& name, Per per, int goods,
                   const JsonNode& node);

}  // namespace bundlesim
