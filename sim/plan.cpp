#include "sim/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "estimators/simd.hpp"
#include "sim/provenance.hpp"
#include "sim/study_sources.hpp"

namespace bundlesim {
namespace {

/// Settings at their defaults are left out, so that a release with a new option keeps old keys.
template <class Settings>
std::string changed_settings(const Settings& settings, const Settings& defaults) {
  std::string text;
  for (const auto& [name, value] : settings) {
    if (value != defaults.at(name)) text += fmt::format("{}={};", name, to_text(value));
  }
  return text;
}

/// What sets each cell of the entry apart within a study. Stored keys rest on it: never change it.
std::vector<std::string> cell_identities(const Experiment& experiment,
                                         const EstimatorEntry& entry) {
  const std::string shared =
      fmt::format("{}\n{}\n{}\n{}\n{}\n", experiment.design->name(),
                  changed_settings(experiment.design->constants(), experiment.base->constants()),
                  experiment.n, entry.estimator->name(), entry.label);
  const Options defaults(entry.estimator->options());
  std::vector<std::string> identities;
  identities.reserve(entry.grid.size());
  for (const Options& point : entry.grid) {
    identities.push_back(shared + changed_settings(point.values(), defaults.values()));
  }
  return identities;
}

/// The design's name for what the quantity multiplies, or "".
std::string variable_of(const Quantity& quantity, const Layout& layout) {
  const std::vector<Parameter> parameters = parameters_of(layout);
  const auto found = std::ranges::find(parameters, quantity.name, &Parameter::name);
  if (found == parameters.end()) return "";
  const auto& covariates = found->common ? layout.common : layout.indices[found->index].covariates;
  return covariates[found->column].variable;
}

Cell cell_at(const Experiment& experiment, const EstimatorEntry& entry, const Options& point) {
  const Design& design = *experiment.design;
  Cell cell;
  cell.design = design.name();
  cell.constants = design.constants();
  cell.periods = design.layout().periods;
  cell.n = experiment.n;
  cell.estimator = entry.estimator->name();
  cell.label = entry.label;
  cell.options = point.values();
  for (const auto& name : experiment.swept) cell.axes.emplace_back(name, cell.constants.at(name));
  for (const auto& axis : entry.axes) cell.axes.emplace_back(axis.name, cell.options.at(axis.name));
  cell.quantities = entry.estimator->quantities(design.layout(), point);
  if (cell.quantities.empty()) {
    throw InputError(entry.place, cell.estimator + " has nothing to estimate in " + cell.design);
  }
  const Traits traits = entry.estimator->traits(design.layout(), point);
  const bool both = !traits.interval.empty() && !traits.resampling.empty();
  cell.interval = traits.interval + (both ? " " : "") + traits.resampling;
  cell.level = traits.level;
  cell.bandwidth_rates = traits.bandwidth_rates;
  cell.caveat = traits.study_caveat;
  const Design::Numbers truth = design.truth();
  Design::Numbers errors = design.truth_errors();
  for (const Quantity& quantity : cell.quantities) {
    const bool known = quantity.kind != Quantity::Kind::kTest && truth.contains(quantity.name);
    cell.truth.push_back(known ? truth.at(quantity.name) : kMissing);
    cell.truth_errors.push_back(errors[quantity.name]);
    cell.variables.push_back(variable_of(quantity, design.layout()));
  }
  return cell;
}

}  // namespace

void require_distinct_cells(const std::vector<Experiment>& experiments) {
  std::set<std::string> identities;
  std::map<std::pair<std::string, std::string>, std::string> estimator_of_label;
  for (const Experiment& experiment : experiments) {
    const std::string design = experiment.design->name();
    for (const EstimatorEntry& entry : experiment.entries) {
      const std::string name = entry.estimator->name();
      const std::string& owner =
          estimator_of_label.emplace(std::pair(design, entry.label), name).first->second;
      if (owner != name) {
        throw InputError(entry.place, fmt::format("the label '{}' already stands for {} on {}",
                                                  entry.label, owner, design));
      }
      for (std::string& identity : cell_identities(experiment, entry)) {
        if (identities.insert(std::move(identity)).second) continue;
        throw InputError(entry.place,
                         fmt::format("the study already has {} with these options on {}, n = {}",
                                     entry.label, design, experiment.n));
      }
    }
  }
}

Plan plan_study(const Study& study) {
  if (study.cells() == 0) throw InputError("the study has nothing to fit");
  require_distinct_cells(study.experiments);
  Plan plan;
  plan.instruction_set = simd_target();
  Results& header = plan.manifest.header;
  header.format_version = kResultsFormatVersion;
  header.title = study.title;
  header.description = study.description;
  header.protocol = study.protocol;
  header.seed = study.seed;
  header.study = resolved_study(study);
  header.provenance = build_provenance();
  for (const auto& runtime : script_runtimes(study)) header.provenance.emplace_back(runtime);

  for (std::uint32_t e = 0; e < study.experiments.size(); ++e) {
    const Experiment& experiment = study.experiments[e];
    const std::string definition = experiment.base->definition();
    plan.manifest.designs.emplace(experiment.base->name(), definition);
    const std::string samples = fmt::format("{}\n{:016x}\n", study.seed, hash_text(definition));
    for (std::uint32_t i = 0; i < experiment.entries.size(); ++i) {
      const EstimatorEntry& entry = experiment.entries[i];
      const std::vector<std::string> identities = cell_identities(experiment, entry);
      const std::string code = entry.estimator->definition();
      for (std::uint32_t p = 0; p < entry.grid.size(); ++p) {
        plan.origins.push_back({e, i, p, static_cast<std::uint32_t>(entry.estimator->revision())});
        const auto key = hash_text(fmt::format("{}{}\n{}", samples, code, identities[p]));
        plan.manifest.cells.push_back(
            {fmt::format("{:016x}", key), cell_at(experiment, entry, entry.grid[p]), code});
        plan.manifest.cells.back().cell.planned = study.replications;
      }
    }
  }
  add_implied_axes(plan.manifest.cells);
  return plan;
}

}  // namespace bundlesim
