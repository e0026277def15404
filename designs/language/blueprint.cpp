#include "designs/language/blueprint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "designs/data/data_file.hpp"
#include "designs/distributions/marginal.hpp"
#include "designs/language/formula.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

constexpr int kLanguageVersion = 1;

std::string read_design_name(const JsonNode& object, const std::string& default_name) {
  if (!object.find("name") && !default_name.empty()) return default_name;
  const JsonNode node = object.at("name");
  std::string name = node.text();
  const bool printable = std::ranges::none_of(name, [](unsigned char c) { return c < ' '; });
  if (name.empty() || name.size() > 255 || !printable) {
    node.fail("a design's name must be one line of 1 to 255 bytes");
  }
  return name;
}

/// A null removes the member of that name, which must be there. False for any other node.
template <class Member>
bool removes(const JsonNode& node, const std::string& key, std::map<std::string, Member>& members) {
  if (node.raw().is_null() && members.erase(key) == 0) {
    node.fail(fmt::format("null removes what a design inherits, and there is no '{}'", key));
  }
  return node.raw().is_null();
}

/// A new distribution, formula or column keeps only those of the old keys that still mean
/// something.
void overlay_variable(const JsonNode& node, Section& variable) {
  if (!node.is_object() && !node.is_text() && !node.is_number()) {
    node.fail("expected a formula, or an object with a \"distribution\" or a \"formula\"");
  }
  const bool drawn = node.is_object() && !node.find("formula") && node.find("distribution");
  const bool recast = node.is_object() && node.find("column") && !variable.find("column");
  if (drawn || recast || !node.is_object() || node.find("formula")) {
    std::erase_if(variable.members, [&](const auto& member) {
      const std::string& key = member.first;
      return key != "per" && (!drawn || (key != "fixed" && key != "correlation"));
    });
  }
  variable.node = node;
  if (node.is_object()) {
    variable.overlay(node);
  } else {
    variable.members.emplace("formula", node);
  }
}

void overlay_variables(const JsonNode& object, Blueprint& blueprint) {
  for (const auto& [name, node] : object.members()) {
    check_formula_name(name, node);
    blueprint.former_covariates.erase(name);
    if (!removes(node, name, blueprint.variables))
      overlay_variable(node, blueprint.variables[name]);
  }
  if (blueprint.variables.size() > kMaxDesignVariables) {
    object.fail(fmt::format("there are more than {} variables", kMaxDesignVariables));
  }
}

void overlay_settings(const JsonNode& object, Section& settings) {
  settings.node = object;
  for (const char* key :
       {"periods", "sign", "bundle_sign", "attrition", "observed", "not_offered", "slopes"}) {
    const std::optional<JsonNode> node = object.find(key);
    if (node && !removes(*node, key, settings.members))
      settings.members.insert_or_assign(key, *node);
  }
}

void overlay_data(const JsonNode& node, const std::filesystem::path& folder, Blueprint& blueprint) {
  Section& data = blueprint.data;
  if (node.raw().is_null()) {
    data = {};
    blueprint.file = nullptr;
    return;
  }
  if (!node.is_object()) node.fail(R"(expected an object, as in {"file": "survey.csv"})");
  node.allow_keys(
      {"file", "sheet", "hash", "person", "period", "weight", "missing", "valid", "decimal"});
  if (node.find("file") || node.find("sheet") || node.find("hash") || !blueprint.file) {
    blueprint.file = read_data_file(node, folder);
    data.members.erase("sheet");
  }
  data.overlay(node);
}

/// Sorts keys, and spells 2.0 as 2.
nlohmann::json canonical_value(const Json& value) {
  nlohmann::json result = value.is_array() ? nlohmann::json::array() : nlohmann::json::object();
  if (value.is_array()) {
    for (const Json& item : value) result.push_back(canonical_value(item));
  } else if (value.is_object()) {
    for (auto it = value.begin(); it != value.end(); ++it) result[it.key()] = canonical_value(*it);
  } else if (value.is_number()) {
    const auto number = value.get<double>();
    result = number;
    if (number == std::floor(number) && std::abs(number) < 1e15) result = std::llround(number);
  } else {
    result = value;
  }
  return result;
}

Json section_value(const Section& section) {
  Json object = Json::object();
  for (const auto& [key, node] : section.members) object[key] = node.raw();
  return object;
}

}  // namespace

const JsonNode* Section::find(const std::string& key) const {
  const auto it = members.find(key);
  return it == members.end() ? nullptr : &it->second;
}

const JsonNode& Section::at(const std::string& key) const {
  const JsonNode* member = find(key);
  if (member == nullptr) node->fail(fmt::format("the key '{}' is missing", key));
  return *member;
}

void Section::allow_keys(const std::vector<std::string>& keys, std::string_view kind) const {
  for (const auto& [key, member] : members) {
    if (std::ranges::find(keys, key) == keys.end()) member.fail(unknown_name(kind, key, keys));
  }
}

void Section::overlay(const JsonNode& object) {
  node = object;
  for (const auto& [key, member] : object.members()) {
    if (!removes(member, key, members)) members.insert_or_assign(key, member);
  }
}

Blueprint read_blueprint(const JsonNode& object, Blueprint base, const std::string& default_name,
                         const std::filesystem::path& folder) {
  if (const auto node = object.find("version"); node && node->number() != kLanguageVersion) {
    node->fail(fmt::format("this release reads designs of version {}", kLanguageVersion));
  }
  if (object.find("experiments")) object.fail("this is a study, not a design");
  object.allow_keys({"$schema",      "version",  "name",        "description", "extends",
                     "goods",        "periods",  "constants",   "variables",   "covariates",
                     "coefficients", "utility",  "sign",        "bundle_sign", "data",
                     "attrition",    "observed", "not_offered", "truth",       "slopes"});
  Blueprint blueprint = std::move(base);
  blueprint.link = object.find("extends");
  const bool extends = blueprint.link.has_value();
  const auto part = [&](const char* key) { return extends ? object.find(key) : object.at(key); };
  if (!extends) blueprint.marginals = std::make_shared<MarginalCache>();
  blueprint.name = read_design_name(object, default_name);
  const auto description = object.find("description");
  blueprint.description = description ? description->text() : "";
  if (const auto node = object.find("goods")) blueprint.goods = node->integer(2, kMaxGoods);
  overlay_settings(object, blueprint.settings);
  if (const auto node = object.find("data")) overlay_data(*node, folder, blueprint);
  for (const auto& constant : blueprint.constants) {
    blueprint.inherited_constants.insert(constant.first);
  }
  if (const auto constants = object.find("constants")) {
    for (const auto& [name, node] : constants->members()) {
      check_formula_name(name, node);
      blueprint.constants[name] = node.number();
      blueprint.inherited_constants.erase(name);
    }
  }
  for (const auto& [key, list] : blueprint.covariates.members) {
    for (const JsonNode& item : list.is_list() ? list.list() : std::vector<JsonNode>()) {
      if (item.is_text()) blueprint.former_covariates.insert(item.text());
    }
  }
  if (const auto node = part("variables")) overlay_variables(*node, blueprint);
  if (const auto node = part("covariates")) blueprint.covariates.overlay(*node);
  if (const auto node = part("coefficients")) blueprint.coefficients.overlay(*node);
  if (const auto node = part("utility")) blueprint.utility.overlay(*node);
  if (const auto node = object.find("truth")) blueprint.truth.overlay(*node);
  return blueprint;
}

int stated_periods(const Blueprint& blueprint) {
  const JsonNode* node = blueprint.settings.find("periods");
  if (node == nullptr) return 1;
  if (!node->is_text()) return static_cast<int>(node->integer(1, kMaxDesignPeriods));
  const double value = constant_value(*node, blueprint.constants);
  if (value != std::floor(value) || value < 1 || value > kMaxDesignPeriods) {
    node->fail(fmt::format("expected a whole number from 1 to {}, found {} = {}", kMaxDesignPeriods,
                           node->text(), value));
  }
  return static_cast<int>(value);
}

std::string canonical_text(const Blueprint& blueprint, bool located) {
  Json object = section_value(blueprint.settings);
  for (const char* key : {"sign", "bundle_sign"}) {
    if (object.contains(key) && object[key] == 1) object.erase(key);
  }
  if (object.contains("slopes") && object["slopes"] == "shared") object.erase("slopes");
  if (const auto& file = blueprint.file) {
    object["data"] = section_value(blueprint.data);
    object["data"]["file"] = (located ? file->path : file->path.filename()).string();
    object["data"]["hash"] = file->hash;
  }
  object["name"] = blueprint.name;
  object["goods"] = blueprint.goods;
  if (!blueprint.data.find("person")) object.emplace("periods", 1);
  object["constants"] = blueprint.constants;
  object["variables"] = Json::object();
  for (const auto& [name, variable] : blueprint.variables) {
    object["variables"][name] = section_value(variable);
  }
  object["covariates"] = section_value(blueprint.covariates);
  object["coefficients"] = section_value(blueprint.coefficients);
  object["utility"] = section_value(blueprint.utility);
  if (!blueprint.truth.members.empty()) object["truth"] = section_value(blueprint.truth);
  // A name taken from a file's name need not be UTF-8.
  return canonical_value(object).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace bundlesim
