#include "designs/language/additions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "model/columns.hpp"
#include "model/outside_code.hpp"
#include "model/quantity_names.hpp"

namespace bundlesim {

void read_not_offered(const Blueprint& blueprint, Process& process) {
  const JsonNode* list = blueprint.settings.find("not_offered");
  if (list == nullptr) return;
  std::vector<std::string> sets;
  for (const GoodSet set : owners_of(Per::kChoice, blueprint.goods)) sets.push_back(digits_of(set));
  for (const JsonNode& item : list->is_list() ? list->list() : std::vector{*list}) {
    if (!item.is_number() && !item.is_text()) {
      item.fail("write a set as its goods' numbers in a row, such as 12, and 0 for nothing");
    }
    const std::string name = item.is_text() ? item.text() : fmt::format("{}", item.number());
    const auto found = std::ranges::find(sets, name);
    if (found == sets.end()) {
      item.fail(
          fmt::format("there is no set '{:.40}'; choose from {}", name, fmt::join(sets, ", ")));
    }
    process.not_offered.insert(found - sets.begin());
  }
  if (process.not_offered.size() + 2 > sets.size()) list->fail("at least two sets must be offered");
}

void read_extra_columns(const Blueprint& blueprint, const Scope& scope, Process& process) {
  const JsonNode* list = blueprint.covariates.find("extra");
  if (list == nullptr) return;
  for (const JsonNode& item : list->list()) {
    const int position = scope.find(item);
    const Variable& variable = scope.variables()[position];
    const std::vector<GoodSet> owners = owners_of(variable.per, blueprint.goods);
    for (int column = 0; column < std::ssize(owners); ++column) {
      const std::string name =
          variable.name + (owners.size() > 1 ? "_" + digits_of(owners[column]) : "");
      blaming(item.place(), [&] { check_extra_name(process.layout, name); });
      process.layout.extra.push_back({name, variable.discrete, variable.name});
      process.extra.push_back({position, column});
    }
  }
}

void read_named_truths(const Blueprint& blueprint, Scope& scope, Process& process) {
  for (const auto& [name, node] : blueprint.truth.members) {
    if (is_coefficient_name(name)) {
      node.fail(R"(this is the name of a coefficient; state it in "coefficients")");
    }
    blaming(node.place(), [&given = name] { plain_name(given); });
    if (node.is_object()) {
      node.allow_keys({"mean"});
      process.means.emplace(name, scope.outcome(node.at("mean")));
    } else {
      process.truth[name] = constant_value(node, scope.numbers());
    }
  }
}

}  // namespace bundlesim
