#include "model/quantity_names.hpp"

#include <algorithm>

#include "model/constants.hpp"

namespace bundlesim {

std::vector<std::string> coefficient_names(const Layout& layout) {
  std::vector<std::string> names;
  for (const Parameter& parameter : parameters_of(layout)) names.push_back(parameter.name);
  for (GoodSet owner = 1; owner < static_cast<GoodSet>(layout.choices()); ++owner) {
    names.push_back(intercept_name(layout.goods, owner));
  }
  return names;
}

std::vector<std::string> known_names(const Layout& layout, const Design::Numbers& truth) {
  std::vector<std::string> names = coefficient_names(layout);
  std::ranges::remove_copy_if(names_of(truth), std::back_inserter(names), is_coefficient_name);
  return names;
}

bool is_coefficient_name(std::string_view name) {
  const std::size_t column = name.find_last_not_of("0123456789");
  if (column != name.npos && column + 1 < name.size() && name[column] == '_') {
    name = name.substr(0, column);
  }
  if (name == "rhob" || name == "alphab") return true;
  const std::string_view stem = name.substr(0, name.find_last_not_of("1234") + 1);
  return stem == "beta" || stem == "gamma" || (stem != name && (stem == "rho" || stem == "alpha"));
}

std::string quantity_name_fault(const Layout& layout, const std::string& name) {
  const std::vector<std::string> known = coefficient_names(layout);
  if (!is_coefficient_name(name) || std::ranges::count(known, name) > 0) return "";
  return unknown_name("coefficient", name, known);
}

Quantity named_quantity(const std::string& name, bool has_p_value) {
  using enum Quantity::Kind;
  return {name, is_coefficient_name(name) ? kCoefficient : has_p_value ? kPValue : kValue};
}

void require_whole_truth(const Layout& layout, const Design::Numbers& truth) {
  std::vector<std::string> others = names_of(truth);
  for (const std::string& name : others) {
    const std::string fault = quantity_name_fault(layout, name);
    if (!fault.empty()) throw InputError("truth", fault);
  }
  std::erase_if(others, is_coefficient_name);
  for (const Parameter& parameter : parameters_of(layout)) {
    if (truth.contains(parameter.name)) continue;
    const std::string slip = nearest(parameter.name, others);
    if (slip.empty()) throw InputError("truth lacks " + parameter.name);
    throw InputError("truth", unknown_name("coefficient", slip, {parameter.name}));
  }
}

}  // namespace bundlesim
