#include "sim/experiment_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "model/constants.hpp"
#include "sim/plan.hpp"
#include "sim/shipped.hpp"

namespace bundlesim {
namespace {

/// The values of a setting, which the study gives alone or as a list.
template <class Read>
std::vector<Value> read_setting(const JsonNode& node, const Read& read) {
  std::vector<Value> values;
  std::set<Value> seen;
  for (const JsonNode& item : node.one_or_more()) {
    values.emplace_back(read(item));
    if (!seen.insert(values.back()).second) {
      item.fail(fmt::format("{} is in the list twice", to_text(values.back())));
    }
  }
  return values;
}

/// As a double, since a product of lists can exceed every integer.
double combinations(const std::vector<GridAxis>& axes) {
  double count = 1;
  for (const GridAxis& axis : axes) count *= static_cast<double>(axis.values.size());
  return count;
}

void require_cells_within_limit(double cells, const JsonNode& node) {
  if (cells <= kMaxCells) return;
  node.fail(fmt::format(
      "this brings the study to at least {:.6g} combinations of design, constants, n, estimator "
      "and grid point, and the limit is {}",
      cells, kMaxCells));
}

/// `base` at every combination of the axes' values. The last axis runs fastest.
template <class Point, class Set>
std::vector<Point> expand_grid(const Point& base, const std::vector<GridAxis>& axes,
                               const Set& set) {
  std::vector<Point> points{base};
  for (const GridAxis& axis : axes) {
    std::vector<Point> finer;
    for (const Point& point : points) {
      for (const Value& value : axis.values) set(finer.emplace_back(point), axis.name, value);
    }
    points = std::move(finer);
  }
  return points;
}

/// What the entry's own keys override: the defaults, or on request the recommended settings.
Options starting_options(const JsonNode& node, const Estimator& estimator, const Layout& layout) {
  Options options(estimator.options());
  // A plugin may have an option of this name.
  if (!node.is_object() || options.values().contains("recommended")) return options;
  const std::optional<JsonNode> asked = node.find("recommended");
  if (!asked || !asked->flag()) return options;
  if (const auto settings = recommended_options(estimator, layout)) {
    for (const auto& [name, value] : *settings) options.set(name, value);
  }
  return options;
}

/// `people` is the least n of the experiment.
EstimatorEntry read_entry(const JsonNode& node, const StudySources& sources, const Design& design,
                          int people) {
  EstimatorEntry entry;
  entry.estimator = sources.estimator(node, design, people);
  entry.label = entry.estimator->name();
  entry.place = node.place();
  const std::vector<OptionSpec> specs = entry.estimator->options();
  Options fixed = starting_options(node, *entry.estimator, design.layout());
  if (node.is_object()) {
    std::vector<std::string> keys = entry_keys(*entry.estimator);
    for (const OptionSpec& spec : specs) keys.push_back(spec.name);
    node.allow_keys(keys);
    if (const auto label = node.find("label")) {
      entry.label = read_plain_text(*label, kMaxLabelBytes);
      if (entry.label.empty()) label->fail("the label is empty");
    }
    for (const auto& [key, member] : node.members()) {
      const auto spec = std::ranges::find(specs, key, &OptionSpec::name);
      if (spec == specs.end()) continue;
      const auto values = read_setting(member, [&](auto& item) { return spec->read(item); });
      fixed.set(key, values.front());
      if (member.is_list()) entry.axes.push_back({key, values});
    }
  }
  require_cells_within_limit(combinations(entry.axes), node);
  entry.grid = expand_grid(fixed, entry.axes, std::mem_fn(&Options::set));
  sources.apply_rule(node, entry);
  return entry;
}

/// Every constant that the experiment sets. Those with a list are added to `swept`.
std::vector<GridAxis> read_study_constants(const JsonNode& experiment, const Design& design,
                                           std::vector<std::string>& swept) {
  std::vector<GridAxis> axes;
  const std::optional<JsonNode> node = experiment.find("constants");
  if (!node) return axes;
  const Design::Numbers known = design.constants();
  for (const auto& [name, member] : node->members()) {
    if (!known.contains(name)) member.fail(unknown_name("constant", name, names_of(known)));
    axes.push_back({name, read_setting(member, std::mem_fn(&JsonNode::number))});
    if (member.is_list()) swept.push_back(name);
  }
  return axes;
}

/// An experiment as the file has it: `shared` lacks the design's constants and n.
struct WrittenExperiment {
  JsonNode node;
  Experiment shared;
  std::vector<GridAxis> constants;
  std::vector<Value> sizes;

  int least_people() const { return static_cast<int>(std::get<double>(std::ranges::min(sizes))); }
};

/// Adds the experiment's cells to `cells`, and refuses too many before it builds them.
WrittenExperiment read_experiment(const JsonNode& node, const StudySources& sources,
                                  double& cells) {
  node.allow_keys({"design", "constants", "n", "estimators"});
  WrittenExperiment written{node, {}, {}, {}};
  Experiment& shared = written.shared;
  shared.base = sources.design(node.at("design"));
  shared.place = node.at("n").place();
  written.constants = read_study_constants(node, *shared.base, shared.swept);
  written.sizes = read_setting(node.at("n"), [](const JsonNode& item) {
    return static_cast<double>(item.integer(kMinPeople, kMaxPeople));
  });
  const double samples = combinations(written.constants) * std::ssize(written.sizes);
  for (const JsonNode& item : node.at("estimators").one_or_more()) {
    shared.entries.push_back(read_entry(item, sources, *shared.base, written.least_people()));
    cells += samples * std::ssize(shared.entries.back().grid);
    require_cells_within_limit(cells, item);
  }
  return written;
}

std::shared_ptr<const Design> design_at(const WrittenExperiment& written,
                                        const Design::Numbers& constants) {
  if (constants.empty()) return written.shared.base;
  try {
    return written.shared.base->with(constants);
  } catch (const InputError& cause) {
    std::string values;
    for (const auto& [name, value] : constants) values += fmt::format("{} = {}, ", name, value);
    written.node.at("constants").fail(fmt::format("with {}{}", values, cause.what()));
  }
}

void require_applicable(const EstimatorEntry& entry, const Design& design) {
  for (const Options& point : entry.grid) {
    const std::string reason = entry.estimator->refusal(design.layout(), point);
    if (reason.empty()) continue;
    throw InputError(entry.place, fmt::format("{} cannot apply to {}: {}", entry.estimator->name(),
                                              design.name(), reason));
  }
}

/// Reports pool what has one label, and could not tell two scripts apart under it.
void require_one_code_for_a_label(const std::vector<Experiment>& experiments) {
  std::map<std::pair<std::string, std::string>, const Estimator*> owners;
  for (const Experiment& experiment : experiments) {
    for (const EstimatorEntry& entry : experiment.entries) {
      const std::pair key(experiment.design->name(), entry.label);
      const Estimator& owner = *owners.emplace(key, entry.estimator.get()).first->second;
      if (owner.name() != entry.estimator->name()) continue;
      if (owner.definition() == entry.estimator->definition()) continue;
      throw InputError(entry.place,
                       fmt::format("an earlier '{}' on {} has another script, other estimates or "
                                   R"(other names of options; give this one its own "label")",
                                   entry.label, key.first));
    }
  }
}

}  // namespace

std::string read_plain_text(const JsonNode& node, std::size_t max_bytes) {
  std::string text = node.text();
  if (text.size() > max_bytes) node.fail(fmt::format("the text exceeds {} bytes", max_bytes));
  if (std::ranges::any_of(text, [](unsigned char c) { return c < ' ' && std::isspace(c) == 0; })) {
    node.fail(R"(the text has a control character; write a backslash as \\)");
  }
  return text;
}

std::vector<Experiment> read_experiments(const JsonNode& list, const StudySources& sources) {
  std::vector<WrittenExperiment> all;
  std::map<std::string, std::string> definitions;
  double cells = 0;
  for (const JsonNode& node : list.one_or_more()) {
    const Design& base = *all.emplace_back(read_experiment(node, sources, cells)).shared.base;
    if (definitions.emplace(base.name(), base.definition()).first->second != base.definition()) {
      node.at("design").fail(fmt::format(
          R"(an earlier experiment has another design named '{}'; give this one its own "name")",
          base.name()));
    }
  }

  const auto set_constant = [](Design::Numbers& point, const std::string& name,
                               const Value& value) { point[name] = std::get<double>(value); };
  std::vector<Experiment> experiments;
  for (const WrittenExperiment& written : all) {
    for (const auto& constants : expand_grid(Design::Numbers(), written.constants, set_constant)) {
      Experiment experiment = written.shared;
      experiment.design = design_at(written, constants);
      // A constant can set the periods, and a panel has recommended settings of its own.
      if (experiment.design->layout().panel() != experiment.base->layout().panel()) {
        experiment.entries.clear();
        for (const JsonNode& item : written.node.at("estimators").one_or_more()) {
          experiment.entries.push_back(
              read_entry(item, sources, *experiment.design, written.least_people()));
        }
      }
      for (const auto& entry : experiment.entries) require_applicable(entry, *experiment.design);
      for (const Value& n : written.sizes) {
        experiment.n = static_cast<int>(std::get<double>(n));
        experiments.push_back(experiment);
      }
    }
  }
  require_one_code_for_a_label(experiments);
  require_distinct_cells(experiments);
  return experiments;
}

}  // namespace bundlesim
