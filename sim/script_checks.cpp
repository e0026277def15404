#include "sim/script_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "plugins/scripts/load.hpp"
#include "plugins/scripts/script.hpp"
#include "sim/study_sources.hpp"

namespace bundlesim {
namespace {

/// Of a cell's stored fits, those that a check can use.
struct LastFits {
  /// The replications, or 0 for none.
  std::uint32_t success = 0;
  std::uint32_t failure = 0;
  std::int64_t count = 0;
};

LastFits last_fits(Replayer& replayer, const StoredCell& cell, std::uint32_t revision) {
  LastFits last;
  replayer.visit_stored(cell, [&](const StoredFit& fit) {
    if (fit.transient() || fit.revision() != revision) return;
    (fit.failure.empty() ? last.success : last.failure) = fit.replication();
    ++last.count;
  });
  return last;
}

}  // namespace

std::string warning_of_no_repeat(const std::string& label) {
  return label +
         " does not repeat: one sample and seed gave it two different fits, so its results depend "
         "on threads, shards and restarts. It must keep nothing between calls, and draw only from "
         "the generators that are seeded for it, which a forked process does not";
}

ScriptChecks::ScriptChecks(const Study& study, Plan& plan, std::filesystem::path results,
                           int threads, Attend attend)
    : study_(study),
      plan_(plan),
      results_(std::move(results)),
      threads_(threads),
      attend_(std::move(attend)) {}

std::vector<std::size_t> ScriptChecks::scripted_cells() const {
  std::vector<std::size_t> cells;
  for (std::size_t c = 0; c < plan_.origins.size(); ++c) {
    const CellOrigin& origin = plan_.origins[c];
    const Cell& cell = plan_.manifest.cells[c].cell;
    const auto& estimator = study_.experiments[origin.experiment].entries[origin.entry].estimator;
    if (dynamic_cast<const FromScript*>(estimator.get()) == nullptr) continue;
    if (std::ranges::count(cell.warnings, warning_of_no_repeat(cell.label)) == 0)
      cells.push_back(c);
  }
  return cells;
}

std::vector<Replay> ScriptChecks::make(const Replayer& replayer,
                                       const std::vector<FitPlace>& places) const {
  std::vector<Replay> made;
  attend_([&] { made = replayer.make(places, threads_); });
  return made;
}

void ScriptChecks::retire_workers() const {
  for (const scripts::Script* script : scripts_of(study_)) script->retire_workers();
}

void ScriptChecks::warn_of(const Cell& unrepeatable) {
  for (const std::size_t c : scripted_cells()) {
    Cell& cell = plan_.manifest.cells[c].cell;
    if (cell.label != unrepeatable.label || cell.design != unrepeatable.design) continue;
    cell.warnings.push_back(warning_of_no_repeat(cell.label));
  }
}

std::vector<ChangedCell> ScriptChecks::find_changes(const std::vector<bool>& open,
                                                    bool every_script) {
  std::vector<std::size_t> cells = scripted_cells();
  std::set<std::string> unproved;  // By their definitions.
  for (const std::size_t c : cells) {
    if (open[c] || every_script) unproved.insert(plan_.manifest.cells[c].definition);
  }
  if (unproved.empty()) return {};
  Replayer replayer(results_, {});
  replayer.use_code_of(study_);
  std::stable_partition(cells.begin(), cells.end(), [&](std::size_t c) { return open[c]; });
  std::vector<FitPlace> places;
  for (const std::size_t c : cells) {
    const StoredCell& cell = plan_.manifest.cells[c];
    if (!open[c] && !unproved.contains(cell.definition)) continue;
    const LastFits last = last_fits(replayer, cell, plan_.origins[c].revision);
    if (last.count == 0) continue;
    places.push_back({&cell, last.success > 0 ? last.success : last.failure});
    unproved.erase(cell.definition);
  }

  std::vector<Replay> first = make(replayer, places);
  std::vector<ChangedCell> changed;
  std::set<std::pair<std::string, std::string>> judged;  // By design and label.
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto [stored, replication] = places[i];
    const Cell& cell = stored->cell;
    replayer.compare(places[i], first[i]);
    if (first[i].difference.empty() || !judged.emplace(cell.design, cell.label).second) continue;
    // Either the script has changed, or it never repeats. The same fit after another history tells.
    retire_workers();
    make(replayer, {{stored, replication + 1}});
    const Fit second = make(replayer, {places[i]}).front().fit;
    if (difference_between(first[i].fit, second, cell.quantities).empty()) {
      changed.push_back(
          {stored, fmt::format("in replication {}, {}", replication, first[i].difference)});
      proved_.insert(stored);
    } else {
      warn_of(cell);
    }
  }
  return changed;
}

void ScriptChecks::find_unrepeatable(const std::vector<bool>& open) {
  std::vector<std::size_t> cells = scripted_cells();
  std::erase_if(
      cells, [&](std::size_t c) { return !open[c] || proved_.contains(&plan_.manifest.cells[c]); });
  if (cells.empty()) return;
  Replayer replayer(results_, {});
  replayer.use_code_of(study_);
  std::vector<FitPlace> places;
  for (const std::size_t c : cells) {
    const StoredCell& cell = plan_.manifest.cells[c];
    const LastFits last = last_fits(replayer, cell, plan_.origins[c].revision);
    if (last.count > 1 && last.success > 0) places.push_back({&cell, last.success});
  }
  retire_workers();
  std::vector<Replay> again = make(replayer, places);
  for (std::size_t i = 0; i < places.size(); ++i) {
    replayer.compare(places[i], again[i]);
    if (!again[i].difference.empty()) warn_of(places[i].cell->cell);
  }
}

}  // namespace bundlesim
