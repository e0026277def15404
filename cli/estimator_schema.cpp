#include "cli/estimator_schema.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

namespace bundlesim::cli {
namespace {

Json value_schema(const OptionSpec& spec) {
  if (spec.kind == OptionSpec::Kind::kFlag) return {{"type", "boolean"}};
  Json words = {{"enum", spec.words}};
  if (spec.kind == OptionSpec::Kind::kWord) return words;
  Json range = {{"type", spec.kind == OptionSpec::Kind::kInteger ? "integer" : "number"}};
  if (std::isfinite(spec.min)) range["minimum"] = spec.min;
  if (std::isfinite(spec.max)) range["maximum"] = spec.max;
  return spec.words.empty() ? range : Json{{"anyOf", {range, words}}};
}

/// One value, or a list of them for a grid axis.
Json option_schema(const OptionSpec& spec) {
  const Json one = value_schema(spec);
  return {{"description", spec.help},
          {"default", std::visit([](const auto& value) { return Json(value); }, spec.fallback)},
          {"anyOf", {one, {{"type", "array"}, {"minItems", 1}, {"items", one}}}}};
}

/// A line for each member down to `depth`, and the rest in line, so that an option takes one line.
std::string outline_text(const Json& value, int depth, const std::string& indent) {
  if (depth == 0 || !value.is_structured() || value.dump().size() < 80) return value.dump();
  std::string text;
  for (const auto& item : value.items()) {
    text += (text.empty() ? "\n  " : ",\n  ") + indent;
    if (value.is_object()) text += Json(item.key()).dump() + ": ";
    text += outline_text(item.value(), depth - 1, indent + "  ");
  }
  return value.is_object() ? '{' + text + '\n' + indent + '}' : '[' + text + '\n' + indent + ']';
}

}  // namespace

std::string estimator_schema(const Registry<Estimator>& estimators) {
  Json schema = Json::parse(R"({
    "$schema": "http://json-schema.org/draft-07/schema#",
    "$comment": "Written by: bundlesim list --schema",
    "title": "An estimator in a bundlesim study",
    "type": "object",
    "required": ["name"],
    "properties": {
      "name": {"description": "A built-in estimator, one of a plugin, or the name of a script's", "type": "string"},
      "label": {"description": "What reports call this entry", "type": "string"},
      "recommended": {"description": "Start from the recommended settings, and not the defaults"},
      "rule": {"description": "A script whose choose(fits, data) picks a point of the grid for each sample"}
    }})");
  schema["properties"]["name"]["examples"] = estimators.names();
  for (const auto& estimator : estimators.entries()) {
    Json rule;
    rule["if"]["properties"]["name"]["const"] = estimator->name();
    Json& then = rule["then"];
    then = {{"description", estimator->description()}, {"additionalProperties", false}};
    then["properties"] = {{"name", true}, {"label", true}, {"recommended", {{"type", "boolean"}}}};
    then["properties"]["rule"]["type"] = Json::array({"string", "object"});
    for (const OptionSpec& spec : estimator->options()) {
      then["properties"][spec.name] = option_schema(spec);
    }
    schema["allOf"].push_back(rule);
  }
  return outline_text(schema, 5, "") + '\n';
}

}  // namespace bundlesim::cli
