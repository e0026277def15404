#include "sim/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>

#include "model/files.hpp"
#include "model/inputs.hpp"
#include "model/outside_code.hpp"
#include "plugins/libraries/load.hpp"
#include "plugins/scripts/load.hpp"
#include "sim/catalog.hpp"
#include "sim/experiment_reader.hpp"
#include "sim/shipped.hpp"

namespace bundlesim {
namespace {

std::vector<JsonNode> plugin_nodes(const JsonNode& root) {
  const std::optional<JsonNode> plugins = root.find("plugins");
  return plugins ? plugins->list() : std::vector<JsonNode>();
}

void require_study_keys(const JsonNode& root) {
  if (!root.find("experiments") && (root.find("variables") || root.find("extends"))) {
    root.fail(R"(this is a design, not a study; a study names it under "experiments")");
  }
  root.allow_keys({"title", "description", "protocol", "seed", "replications", "target_mcse",
                   "min_replications", "batch", "plugins", "folder", "experiments", "exhibits",
                   "names", "$schema"});
}

/// Where the study's paths start, given the folder of its file.
std::filesystem::path folder_of(const JsonNode& root, const std::filesystem::path& own) {
  const std::optional<JsonNode> node = root.find("folder");
  if (!node) return own;
  const std::filesystem::path folder = own / node->text();
  if (!is_directory(status_of(folder))) node->fail("there is no folder " + folder.string());
  const std::filesystem::path near = proximate(folder);
  return near == "." ? "" : near;
}

StoppingRule read_stopping_rule(const JsonNode& root) {
  StoppingRule rule;
  if (const auto node = root.find("target_mcse")) {
    rule.target_mcse = node->number();
    if (rule.target_mcse <= 0) node->fail("expected a number above 0");
  }
  if (const auto node = root.find("min_replications")) {
    rule.min_replications = node->integer(2, kMaxReplications);
  }
  if (const auto node = root.find("batch")) rule.batch = node->integer(1, kMaxReplications);
  return rule;
}

Study read_study_from(const JsonNode& root, const StudySources& sources) {
  require_study_keys(root);
  const auto text = [&](const char* key) {
    const std::optional<JsonNode> node = root.find(key);
    return node ? read_plain_text(*node, kMaxDescriptionBytes) : "";
  };
  Study study;
  study.name = std::filesystem::path(root.source()).stem().string();
  study.source = root;
  study.title = text("title");
  study.description = text("description");
  study.protocol = text("protocol");
  if (const auto node = root.find("seed")) study.seed = node->integer(0, kMaxSeed);
  if (const auto node = root.find("replications")) {
    study.replications = node->integer(1, kMaxReplications);
  }
  study.stopping = read_stopping_rule(root);
  for (const JsonNode& node : plugin_nodes(root)) study.plugins.push_back(node.text());
  study.experiments = read_experiments(root.at("experiments"), sources);
  return study;
}

}  // namespace

std::size_t Study::cells() const {
  std::size_t count = 0;
  for (const Experiment& experiment : experiments) {
    for (const EstimatorEntry& entry : experiment.entries) count += entry.grid.size();
  }
  return count;
}

Study read_study(const JsonNode& root, const Catalog& catalog,
                 const std::filesystem::path& folder) {
  return read_study_from(root, {catalog, folder_of(root, folder)});
}

Study load_study(const std::string& path_or_name, const std::vector<std::string>& plugins) {
  const std::filesystem::path path = path_or_name;
  const bool piped = path_or_name == "-";
  if (!piped && path_or_name.find_first_of("./") == std::string::npos &&
      !is_regular_file(status_of(path))) {
    return load_shipped_study(path_or_name, fmt::format("there is no file '{}'", path_or_name),
                              plugins);
  }
  const InputRecord record;
  const JsonNode root = piped ? piped_json("study") : JsonNode::load(path);
  require_study_keys(root);
  const std::filesystem::path folder = folder_of(root, path.parent_path());
  Catalog catalog = make_catalog(plugins);
  for (const JsonNode& node : plugin_nodes(root)) {
    blaming(node.place(), [&] { load_plugin(folder / node.text(), catalog); });
  }
  ScriptLoader loader(folder);
  Study study = read_study_from(root, {catalog, folder, &loader});
  std::ranges::copy(record.files(), std::back_inserter(study.inputs));
  if (piped) study.piped = root.raw().dump();
  return study;
}

}  // namespace bundlesim
