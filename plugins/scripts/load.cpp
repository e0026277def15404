#include "plugins/scripts/load.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "model/error.hpp"
#include "model/outside_code.hpp"
#include "model/quantity_names.hpp"
#include "plugins/scripts/adapters.hpp"
#include "plugins/scripts/script.hpp"

namespace bundlesim {
namespace scripts {
namespace {

std::string name_at(const JsonNode& node, const std::string& name) {
  return blaming(node.place(), [&] { return plain_name(name); });
}

/// An option that allows the values that the entry gives it, which must be of one kind.
OptionSpec option_from(const std::string& key, const JsonNode& node) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  // The default equals no value, so every option is part of a cell's key.
  OptionSpec spec = number_option(name_at(node, key), kMissing, -kLargest, kLargest, "");
  for (const JsonNode& item : node.one_or_more()) {
    if (item.is_flag()) {
      spec.kind = OptionSpec::Kind::kFlag;
    } else if (item.is_text()) {
      spec.words.push_back(item.text());
      if (one_line(item.text()) != item.text()) item.fail("expected one line of up to 500 bytes");
    } else if (!item.is_number()) {
      item.fail("an option is a number, text, true or false, or a list of them for a grid axis");
    }
  }
  return spec;
}

std::vector<std::string> listed_estimates(const JsonNode& list, const Layout& layout) {
  std::vector<std::string> names;
  for (const JsonNode& item : list.one_or_more()) {
    if (std::ranges::count(names, item.text()) > 0)
      item.fail(item.text() + " is in the list twice");
    const std::string fault = quantity_name_fault(layout, name_at(item, item.text()));
    if (!fault.empty()) item.fail(fault);
    names.push_back(item.text());
  }
  return names;
}

}  // namespace
}  // namespace scripts

bool names_script(const std::string& path) { return scripts::language_of(path) != nullptr; }

bool is_script_design(const JsonNode& node) {
  return node.is_text() ? names_script(node.text()) : node.is_object() && node.find("script");
}

std::vector<std::string> ScriptLoader::entry_keys() {
  return {"name", "label", "recommended", "script", "estimates", "time_limit", "interpreter"};
}

FromScript ScriptLoader::origin_of(const JsonNode& node) {
  const auto setting = [&](const char* key) {
    return node.is_object() ? node.find(key) : std::nullopt;
  };
  const JsonNode file = node.is_object() ? node.at("script") : node;
  FromScript origin;
  origin.path = file.text();
  if (const auto limit = setting("time_limit")) {
    origin.time_limit = limit->number();
    if (origin.time_limit <= 0) limit->fail("expected a number of seconds above 0");
  }
  std::string interpreter;
  if (const auto chosen = setting("interpreter")) interpreter = chosen->text();
  if (interpreter.find('/') != std::string::npos) interpreter = folder_ / interpreter;

  const std::filesystem::path path = folder_ / origin.path;
  auto& script = loaded_[{path, interpreter}];
  if (!script) {
    script = blaming(file.place(),
                     [&] { return std::make_shared<const scripts::Script>(path, interpreter); });
  }
  origin.script = script;
  return origin;
}

std::pair<FromScript, std::string> ScriptLoader::named_origin(const JsonNode& node) {
  if (node.is_object()) node.allow_keys({"name", "script", "time_limit", "interpreter"});
  const FromScript origin = origin_of(node);
  const std::optional<JsonNode> named = node.is_object() ? node.find("name") : std::nullopt;
  const std::string name =
      one_line(named ? named->text() : std::filesystem::path(origin.path).stem().string());
  if (name.empty()) node.fail("the name is empty");
  return {origin, name};
}

std::pair<FromScript, std::string> ScriptLoader::rule(const JsonNode& node) {
  auto named = named_origin(node);
  blaming(node.place(), [&] { named.first.script->require_function("choose(fits, data)"); });
  return named;
}

std::shared_ptr<const Design> ScriptLoader::design(const JsonNode& node) {
  const auto named = named_origin(node);
  return blaming(node.place(), [&] { return scripts::make_design(named.second, named.first); });
}

std::shared_ptr<const Design> ScriptLoader::design(const std::string& path) {
  FromScript origin;
  origin.path = path;
  origin.script = std::make_shared<const scripts::Script>(folder_ / path, "");
  return scripts::make_design(one_line(std::filesystem::path(path).stem().string()), origin);
}

std::shared_ptr<const Estimator> ScriptLoader::estimator(const JsonNode& entry,
                                                         const Design& design, int people) {
  const std::string name = scripts::name_at(entry.at("name"), entry.at("name").text());
  std::vector<OptionSpec> specs;
  for (const auto& [key, member] : entry.members()) {
    if (std::ranges::count(entry_keys(), key) > 0) continue;
    specs.push_back(scripts::option_from(key, member));
  }
  const FromScript origin = origin_of(entry);
  blaming(entry.at("script").place(),
          [&] { origin.script->require_function("fit(data, options)"); });

  std::vector<std::string> listed;
  if (const auto list = entry.find("estimates"))
    listed = scripts::listed_estimates(*list, design.layout());
  std::vector<Quantity> quantities;
  quantities.reserve(listed.size());
  for (const std::string& wanted : listed) quantities.push_back({wanted});
  if (listed.empty() || !std::ranges::all_of(listed, is_coefficient_name)) {
    Options first(specs);
    for (const OptionSpec& spec : specs) {
      first.set(spec.name, spec.read(entry.at(spec.name).one_or_more().front()));
    }
    quantities = blaming(entry.place(), [&] {
      return scripts::trial_estimates(origin, first, design, people, listed);
    });
  }
  return scripts::make_estimator(name, origin, std::move(quantities), specs);
}

}  // namespace bundlesim
