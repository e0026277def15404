#include "sim/replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "designs/load.hpp"
#include "sim/plan.hpp"
#include "sim/study_sources.hpp"
#include "store/stale.hpp"

namespace bundlesim {
namespace {

InputError needs_plugin(const std::string& path, const char* kind, const std::string& name) {
  return {path, fmt::format("the {} '{}' is not built in; name its library with --plugin, "
                            "or with --study a study that names its script",
                            kind, name)};
}

/// Where a design's data file may be: where the study found it, beside the results, or here.
std::vector<std::filesystem::path> data_folders(const std::string& study,
                                                const std::filesystem::path& results) {
  std::vector<std::filesystem::path> folders;
  const Json root = Json::parse(study, nullptr, false);
  const Json::json_pointer file("/design/data/file");
  for (const Json& experiment : root.contains("experiments") ? root["experiments"] : Json()) {
    if (!experiment.contains(file) || !experiment[file].is_string()) continue;
    folders.push_back(std::filesystem::path(experiment[file].get<std::string>()).parent_path());
  }
  folders.insert(folders.end(), {results.parent_path(), std::filesystem::path()});
  return folders;
}

Fit fit_from(const StoredFit& stored) {
  Fit fit = failed_fit(std::string(stored.failure));
  fit.criterion = stored.rows.front().criterion;
  for (const ResultRow& row : stored.rows) fit.estimates.push_back(row.estimate());
  return fit;
}

}  // namespace

bool share_samples(const Cell& a, const Cell& b) {
  return a.design == b.design && a.constants == b.constants && a.n == b.n;
}

Replayer::Replayer(const std::filesystem::path& path, Catalog catalog, std::uint32_t replication)
    : path_(path.string()),
      catalog_(std::move(catalog)),
      replication_(replication),
      manifest_(retry_if_stale([&] { return snapshot_.emplace().add_results(path); })) {}

std::shared_ptr<const Design> Replayer::design_of(const Cell& cell) const {
  const std::string& definition = manifest_.designs.at(cell.design);
  auto design = design_in(lender_, cell.design);
  if (!design) design = catalog_.designs.find(cell.design);
  if (is_written_design(definition) && (!design || design->definition() != definition)) {
    const std::string source = fmt::format("{} (the design {})", path_, cell.design);
    design = restore_design(JsonNode::parse(definition, source), catalog_.designs,
                            data_folders(manifest_.header.study, path_));
  }
  if (!design) throw needs_plugin(path_, "design", cell.design);
  return design->constants() == cell.constants ? design : design->with(cell.constants);
}

Options Replayer::options_of(const Cell& cell, const Estimator& estimator) const {
  const std::vector<OptionSpec> specs = estimator.options();
  Options options(specs);
  for (const auto& [name, value] : cell.options) {
    const auto spec = std::ranges::find(specs, name, &OptionSpec::name);
    if (spec == specs.end() || !spec->allows(value)) {
      throw InputError(
          path_, fmt::format("{} no longer takes {}={}", cell.estimator, name, to_text(value)));
    }
    options.set(name, value);
  }
  return options;
}

Stream Replayer::stream_of(const Cell& cell) const {
  return {manifest_.header.seed, cell.design, static_cast<std::uint64_t>(cell.n), replication_};
}

const Sample& Replayer::sample(const Cell& cell) {
  if (!sampled_ || !share_samples(*sampled_, cell)) {
    sample_ = design_of(cell)->generate(static_cast<int>(cell.n), stream_of(cell));
    sampled_ = cell;
  }
  return sample_;
}

void Replayer::visit_stored(const StoredCell& cell, const FitVisitor& visit) {
  retry_if_stale([&] {
    std::optional<Snapshot> snapshot = std::exchange(snapshot_, std::nullopt);
    if (!snapshot) snapshot.emplace().add_tables(path_);
    snapshot->scan(cell, visit, replication_, replication_);
    snapshot_ = std::move(snapshot);
  });
}

Disclosure Replayer::generated(const Cell& cell) const {
  return disclose(*design_of(cell), static_cast<int>(cell.n), stream_of(cell), Detail::kSample);
}

Replay Replayer::replay(const StoredCell& stored) {
  const Cell& cell = stored.cell;
  auto estimator = estimator_in(lender_, cell);
  if (!estimator) estimator = catalog_.estimators.find(cell.estimator);
  if (!estimator) throw needs_plugin(path_, "estimator", cell.estimator);
  const Options options = options_of(cell, *estimator);
  const Sample& drawn = sample(cell);
  if (!estimator->refusal(drawn.layout, options).empty() ||
      !std::ranges::equal(estimator->quantities(drawn.layout, options), cell.quantities, {},
                          &Quantity::name, &Quantity::name)) {
    throw InputError(path_, cell.estimator + " no longer estimates what the file holds");
  }

  Replay result;
  result.fit = estimator->fit({drawn, {&options, 1}, stream_of(cell), true}).at(0);
  result.revision = estimator->revision();
  if (estimator->definition() != stored.definition) {
    result.fit.warnings.push_back("the code behind " + cell.label + " has changed since the run");
  }
  FitBatch again;
  again.add(0, replication_, result.fit, cell.quantities.size());
  const auto compare = [&](const StoredFit& fit) {
    result.stored = fit_from(fit);
    result.stored_revision = fit.revision();
    result.identical = same_fit(fit, again.at(0, cell.quantities.size()));
  };
  visit_stored(stored, compare);
  return result;
}

}  // namespace bundlesim
