#include <cmath>
#include <nlohmann/json.hpp>

#include "designs/load.hpp"
#include "plugins/scripts/rule.hpp"
#include "sim/plan.hpp"

namespace bundlesim {
namespace {

Json setting_json(const Value& value) {
  const auto* number = std::get_if<double>(&value);
  if (number != nullptr && *number == std::floor(*number) && std::abs(*number) < 1e15) {
    return static_cast<std::int64_t>(*number);
  }
  return std::visit([](const auto& held) { return Json(held); }, value);
}

Json script_json(const std::string& name, const FromScript& origin) {
  return {{"name", name}, {"script", origin.path}, {"time_limit", setting_json(origin.time_limit)}};
}

Json entry_json(const EstimatorEntry& entry, const Layout& layout) {
  Json object = {{"name", entry.estimator->name()}, {"label", entry.label}};
  if (const auto* rule = dynamic_cast<const RuleEstimator*>(entry.estimator.get())) {
    object["rule"] = script_json(rule->rule_name(), *rule);
    for (const auto& [option, values] : rule->axes()) {
      for (const Value& value : values) object[option].push_back(setting_json(value));
    }
  } else if (const auto* origin = dynamic_cast<const FromScript*>(entry.estimator.get())) {
    object.update(script_json(entry.estimator->name(), *origin));
    for (const Quantity& quantity : entry.estimator->quantities(layout, entry.grid.front())) {
      object["estimates"].push_back(quantity.name);
    }
  }
  for (const GridAxis& axis : entry.axes) {
    for (const Value& value : axis.values) object[axis.name].push_back(setting_json(value));
  }
  for (const auto& [name, value] : entry.grid.front().values()) {
    object.emplace(name, setting_json(value));
  }
  return object;
}

/// All but n.
Json experiment_json(const Experiment& experiment) {
  const std::string definition = located_definition(*experiment.base);
  Json object = {{"design", is_written_design(definition) ? Json::parse(definition)
                                                          : Json(experiment.base->name())}};
  if (const auto* origin = dynamic_cast<const FromScript*>(experiment.base.get())) {
    object["design"] = script_json(experiment.base->name(), *origin);
  }
  for (const auto& [name, value] : experiment.design->constants()) {
    object["constants"][name] = setting_json(value);
  }
  for (const std::string& name : experiment.swept) {
    object["constants"][name] = Json::array({object["constants"][name]});
  }
  for (const EstimatorEntry& entry : experiment.entries) {
    object["estimators"].push_back(entry_json(entry, experiment.design->layout()));
  }
  return object;
}

}  // namespace

bool is_written_design(const std::string& definition) {
  return Json::parse(definition, nullptr, false).contains("variables");
}

std::string resolved_study(const Study& study) {
  Json root = {{"title", study.title},
               {"description", study.description},
               {"protocol", study.protocol},
               {"seed", study.seed},
               {"replications", study.replications}};
  if (study.stopping.target_mcse > 0) {
    root["target_mcse"] = study.stopping.target_mcse;
    root["min_replications"] = study.stopping.min_replications;
    root["batch"] = study.stopping.batch;
  }
  root["plugins"] = study.plugins;
  Json previous;
  for (const Experiment& experiment : study.experiments) {
    Json next = experiment_json(experiment);
    if (next != previous) root["experiments"].push_back(next);
    root["experiments"].back()["n"].push_back(experiment.n);
    previous = std::move(next);
  }
  for (const char* key : {"names", "exhibits"}) {
    if (const auto node = study.source ? study.source->find(key) : std::nullopt)
      root[key] = node->raw();
  }
  return root.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace bundlesim
