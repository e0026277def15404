#include "designs/language/unused.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "model/constants.hpp"

namespace bundlesim {
namespace {

/// Every word in the texts within the node, other than `self`.
void collect_words(const JsonNode& node, const std::string& self, std::set<std::string>& words) {
  if (node.is_object()) {
    for (const auto& member : node.members()) collect_words(member.second, self, words);
  } else if (node.is_list()) {
    for (const JsonNode& item : node.list()) collect_words(item, self, words);
  } else if (node.is_text()) {
    std::string word;
    for (const unsigned char c : node.text() + ' ') {
      if (std::isalnum(c) != 0 || c == '_') {
        word += c;
      } else if (std::string whole = std::exchange(word, ""); whole != self) {
        words.insert(std::move(whole));
      }
    }
  }
}

std::vector<std::string> defined_names(const Blueprint& blueprint) {
  std::vector<std::string> names = names_of(blueprint.constants);
  for (const auto& variable : blueprint.variables) names.push_back(variable.first);
  return names;
}

}  // namespace

std::vector<std::string> unused_names(const Blueprint& blueprint) {
  std::set<std::string> words;
  const auto add = [&](const Section& section, const std::string& self) {
    for (const auto& [key, node] : section.members) {
      if (key != "column") collect_words(node, self, words);
    }
  };
  for (const auto& [name, variable] : blueprint.variables) add(variable, name);
  for (const Section* part : {&blueprint.settings, &blueprint.covariates, &blueprint.coefficients,
                              &blueprint.utility, &blueprint.truth}) {
    add(*part, "");
  }
  std::vector<std::string> names = defined_names(blueprint);
  std::erase_if(names, [&](const std::string& name) { return words.contains(name); });
  return names;
}

void refuse_misspelt_changes(const JsonNode& object, const Blueprint& base,
                             const Blueprint& extended) {
  const std::vector<std::string> inherited = defined_names(base);
  for (const std::string& name : unused_names(extended)) {
    if (std::ranges::count(inherited, name) > 0) continue;
    const std::string meant = nearest(name, inherited);
    if (meant.empty()) continue;
    object.at(extended.constants.contains(name) ? "constants" : "variables")
        .at(name)
        .fail(fmt::format("'{}' is new, and no formula or covariate uses it; did you mean '{}'?",
                          name, meant));
  }
}

}  // namespace bundlesim
