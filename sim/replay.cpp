#include "sim/replay.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for_each.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <tuple>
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
  if (stored.transient()) fit.failure_kind = FailureKind::kMachine;
  fit.criterion = stored.rows.front().criterion;
  for (const ResultRow& row : stored.rows) fit.estimates.push_back(row.estimate());
  return fit;
}

bool failed_by_machine(const Fit& fit) {
  return !fit.ok() && fit.failure_kind == FailureKind::kMachine;
}

bool equal_but_for_rounding(double a, double b) {
  // An optimiser can turn a difference in the last bit into one in the eighth digit.
  constexpr double kRelative = 1e-6;
  constexpr double kAbsolute = 1e-12;
  if (!std::isfinite(a) || !std::isfinite(b)) return a == b || (std::isnan(a) && std::isnan(b));
  return std::abs(a - b) <= kRelative * std::max(std::abs(a), std::abs(b)) + kAbsolute;
}

}  // namespace

bool Replay::comparable() const {
  return stored && !failed_by_machine(*stored) && !failed_by_machine(fit);
}

std::string difference_between(const Fit& before, const Fit& now,
                               const std::vector<Quantity>& quantities) {
  if (failed_by_machine(before) || failed_by_machine(now) || (!before.ok() && !now.ok())) return "";
  if (!now.ok()) return fmt::format("the fit now fails ({})", now.failure);
  if (!before.ok()) return fmt::format("the fit no longer fails ({})", before.failure);
  const auto change = [](const std::string& what, double was, double is) {
    return equal_but_for_rounding(was, is)
               ? ""
               : fmt::format("{} was {:.8g} and is now {:.8g}", what, was, is);
  };
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    for (const auto& [part, number] : {std::pair{"", &Estimate::value},
                                       {"the lower end of ", &Estimate::lower},
                                       {"the upper end of ", &Estimate::upper},
                                       {"the standard error of ", &Estimate::standard_error},
                                       {"the p-value of ", &Estimate::p_value}}) {
      std::string text =
          change(part + quantities[q].name, before.estimates[q].*number, now.estimates[q].*number);
      if (!text.empty()) return text;
    }
  }
  return change("the criterion", before.criterion, now.criterion);
}

bool share_samples(const Cell& a, const Cell& b) {
  return a.design == b.design && a.constants == b.constants && a.n == b.n;
}

Replayer::Replayer(const std::filesystem::path& path, Catalog catalog)
    : path_(path.string()),
      catalog_(std::move(catalog)),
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

Options Replayer::options_of(const Cell& cell, const Estimator& estimator,
                             const Layout& layout) const {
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
  if (!estimator.refusal(layout, options).empty() ||
      !std::ranges::equal(estimator.quantities(layout, options), cell.quantities, {},
                          &Quantity::name, &Quantity::name)) {
    throw InputError(path_, cell.estimator + " no longer estimates what the file holds");
  }
  return options;
}

Stream Replayer::stream_of(const FitPlace& place) const {
  const Cell& cell = place.cell->cell;
  return {manifest_.header.seed, cell.design, static_cast<std::uint64_t>(cell.n),
          place.replication};
}

void Replayer::visit_stored(const StoredCell& cell, const FitVisitor& visit, std::int64_t first,
                            std::int64_t last) {
  retry_if_stale([&] {
    std::optional<Snapshot> snapshot = std::exchange(snapshot_, std::nullopt);
    if (!snapshot) snapshot.emplace().add_tables(path_);
    snapshot->scan(cell, visit, first, last);
    snapshot_ = std::move(snapshot);
  });
}

Disclosure Replayer::generated(const FitPlace& place) const {
  const Cell& cell = place.cell->cell;
  return disclose(*design_of(cell), static_cast<int>(cell.n), stream_of(place), Detail::kSample);
}

std::vector<Replay> Replayer::fit_grid(const std::vector<FitPlace>& places, const Sample& sample,
                                       bool explain) const {
  const Cell& first = places.front().cell->cell;
  auto estimator = estimator_in(lender_, first);
  if (!estimator) estimator = catalog_.estimators.find(first.estimator);
  if (!estimator) throw needs_plugin(path_, "estimator", first.estimator);
  // A built-in estimator under a user's rule keeps its name.
  if (estimator->definition().empty() && !places.front().cell->definition.empty()) {
    throw needs_plugin(path_, "estimator", first.label);
  }
  std::vector<Options> grid;
  grid.reserve(places.size());
  for (const FitPlace& place : places) {
    grid.push_back(options_of(place.cell->cell, *estimator, sample.layout));
  }
  std::vector<Fit> fits = estimator->fit({sample, grid, stream_of(places.front()), explain});
  std::vector<Replay> replays(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    replays[i].fit = std::move(fits.at(i));
    replays[i].code_changed = estimator->definition() != places[i].cell->definition;
    replays[i].revision = estimator->revision();
  }
  return replays;
}

std::vector<Replay> Replayer::make(std::span<const FitPlace> places, int threads,
                                   bool explain) const {
  using Grids = std::map<std::pair<std::string, std::string>, std::vector<std::size_t>>;
  std::map<std::pair<std::string, Design::Numbers>, std::shared_ptr<const Design>> designs;
  std::map<std::tuple<const Design*, std::int64_t, std::uint32_t>, Grids> by_sample;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Cell& cell = places[i].cell->cell;
    auto& design = designs[{cell.design, cell.constants}];
    if (!design) design = design_of(cell);
    by_sample[{design.get(), cell.n, places[i].replication}][{cell.label, cell.estimator}]
        .push_back(i);
  }
  std::vector<Replay> replays(places.size());
  const auto fit_sample = [&](const auto& sample_and_grids) {
    const auto& [which, grids] = sample_and_grids;
    const Sample sample = std::get<0>(which)->generate(
        static_cast<int>(std::get<1>(which)), stream_of(places[grids.begin()->second.front()]));
    for (const auto& [label, positions] : grids) {
      std::vector<FitPlace> grid;
      for (const std::size_t i : positions) grid.push_back(places[i]);
      std::vector<Replay> made = fit_grid(grid, sample, explain);
      for (std::size_t k = 0; k < made.size(); ++k) replays[positions[k]] = std::move(made[k]);
    }
  };
  tbb::task_arena(std::clamp(threads, 1, tbb::info::default_concurrency())).execute([&] {
    // Isolated for the reason that a run's steps are.
    tbb::parallel_for_each(by_sample, [&](const auto& one) {
      tbb::this_task_arena::isolate([&] { fit_sample(one); });
    });
  });
  return replays;
}

void Replayer::compare(const FitPlace& place, Replay& replay) {
  const std::vector<Quantity>& quantities = place.cell->cell.quantities;
  FitBatch again;
  again.add(0, place.replication, replay.fit, quantities.size());
  const auto against = [&](const StoredFit& fit) {
    replay.stored = fit_from(fit);
    replay.stored_revision = fit.revision();
    replay.identical = same_fit(fit, again.at(0, quantities.size()));
    replay.difference = difference_between(*replay.stored, replay.fit, quantities);
  };
  visit_stored(*place.cell, against, place.replication, place.replication);
}

std::vector<Replay> Replayer::remake(std::span<const FitPlace> places, int threads, bool explain) {
  std::vector<Replay> replays = make(places, threads, explain);
  for (std::size_t i = 0; i < places.size(); ++i) compare(places[i], replays[i]);
  return replays;
}

}  // namespace bundlesim
