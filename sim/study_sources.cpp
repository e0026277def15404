#include "sim/study_sources.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>

#include "designs/load.hpp"
#include "model/results.hpp"
#include "plugins/scripts/load.hpp"
#include "plugins/scripts/rule.hpp"
#include "plugins/scripts/script.hpp"

namespace bundlesim {
namespace {

/// Enough to show what a script returns, and quick.
constexpr int kMostPeopleInScriptTrial = 1000;

ScriptLoader& loader_for(const JsonNode& node, ScriptLoader* loader) {
  if (loader == nullptr) node.fail("a script runs only from a study that load_study reads");
  return *loader;
}

}  // namespace

std::shared_ptr<const Design> StudySources::design(const JsonNode& node) const {
  if (!is_script_design(node)) return resolve_design(node, catalog.designs, folder);
  auto scripted = loader_for(node, loader).design(node);
  if (catalog.designs.find(scripted->name())) {
    node.fail(fmt::format(R"(the design name '{}' is already taken; give the script a "name")",
                          scripted->name()));
  }
  return scripted;
}

std::shared_ptr<const Estimator> StudySources::estimator(const JsonNode& entry,
                                                         const Design& fitted, int people) const {
  if (entry.is_text() && names_script(entry.text())) {
    entry.fail(fmt::format(R"(write {{"name": "mine", "script": "{}"}})", entry.text()));
  }
  const JsonNode name = entry.is_text() ? entry : entry.at("name");
  if (entry.is_text() || !entry.find("script")) {
    return catalog.estimators.at(name.text(), name.place());
  }
  auto known = catalog.estimators.find(name.text());
  if (!known) {
    return loader_for(entry, loader)
        .estimator(entry, fitted, std::min(people, kMostPeopleInScriptTrial));
  }
  // A plugin may have an option of this name.
  if (Options(known->options()).values().contains("script")) return known;
  name.fail(fmt::format("the estimator name '{}' is already taken", name.text()));
}

void StudySources::apply_rule(const JsonNode& node, EstimatorEntry& entry) const {
  Options point = entry.grid.front();
  // A script or a plugin may have an option of this name.
  const auto rule =
      node.is_object() && !point.values().contains("rule") ? node.find("rule") : std::nullopt;
  if (!rule) return;
  if (entry.grid.size() < 2) {
    rule->fail("a rule needs points to choose from; give an option a list of values");
  }
  const auto [origin, name] = loader_for(*rule, loader).rule(*rule);
  RuleEstimator::Axes axes;
  for (const GridAxis& axis : entry.axes) {
    axes.emplace_back(axis.name, axis.values);
    point.set(axis.name, name);
  }
  entry.estimator =
      std::make_shared<RuleEstimator>(entry.estimator, origin, name, axes, entry.grid);
  if (!node.find("label")) entry.label += " by " + name;
  entry.axes.clear();
  entry.grid = {point};
}

JsonNode piped_json(const std::string& source) {
  // Not /dev/stdin, which cannot be opened if it is a socket. It can be read only once.
  static const std::string bytes = [] {
    std::string all(kMaxJsonBytes + 1, '\0');
    all.resize(std::fread(all.data(), 1, all.size(), stdin));
    return all;
  }();
  if (bytes.size() > kMaxJsonBytes) {
    throw InputError(source, fmt::format("it exceeds the limit of {} MiB", kMaxJsonBytes >> 20));
  }
  return JsonNode::parse(bytes, source);
}

std::vector<std::string> entry_keys(const Estimator& estimator) {
  if (dynamic_cast<const FromScript*>(&estimator) != nullptr) return ScriptLoader::entry_keys();
  return {"name", "label", "recommended", "rule"};
}

std::vector<const scripts::Script*> scripts_of(const Study& study) {
  std::vector<const scripts::Script*> all;
  const auto add = [&](const FromScript* origin) {
    if (origin == nullptr || std::ranges::count(all, origin->script.get()) > 0) return;
    all.push_back(origin->script.get());
  };
  for (const Experiment& experiment : study.experiments) {
    add(dynamic_cast<const FromScript*>(experiment.base.get()));
    for (const EstimatorEntry& entry : experiment.entries) {
      add(dynamic_cast<const FromScript*>(entry.estimator.get()));
    }
  }
  return all;
}

std::set<std::string> study_inputs(const Study& study) {
  std::set<std::string> files(study.inputs.begin(), study.inputs.end());
  for (const scripts::Script* script : scripts_of(study)) files.merge(script->footprint().files);
  return files;
}

std::map<std::string, std::string> script_runtimes(const Study& study) {
  std::map<std::string, std::set<std::string>> versions;
  for (const scripts::Script* script : scripts_of(study)) {
    const std::string& language = script->language().name;
    versions[language].insert(script->versions());
    scripts::Footprint used = script->footprint();
    if (!used.packages.empty()) versions[language + " packages"].merge(used.packages);
  }
  std::map<std::string, std::string> runtimes;
  for (const auto& [name, all] : versions) runtimes[name] = fmt::to_string(fmt::join(all, "; "));
  return runtimes;
}

std::shared_ptr<const Design> design_in(const Study& study, const std::string& name) {
  for (const Experiment& experiment : study.experiments) {
    if (experiment.base->name() == name) return experiment.base;
  }
  return nullptr;
}

std::shared_ptr<const Estimator> estimator_in(const Study& study, const Cell& cell) {
  for (const Experiment& experiment : study.experiments) {
    if (experiment.design->name() != cell.design) continue;
    for (const EstimatorEntry& entry : experiment.entries) {
      if (entry.label == cell.label && entry.estimator->name() == cell.estimator) {
        return entry.estimator;
      }
    }
  }
  return nullptr;
}

}  // namespace bundlesim
