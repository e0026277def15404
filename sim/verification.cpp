#include "sim/verification.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "estimators/simd.hpp"
#include "sim/plan.hpp"
#include "sim/replay.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kFitsVerifiedAtOnce = 4096;

/// The file's designs could be remade from the file alone, so a fit's agreement does not show that
/// the study still describes it.
std::string mismatch_of(const Study& study, const Manifest& stored) {
  const Manifest asked = plan_study(study).manifest;
  for (const auto& [name, definition] : asked.designs) {
    const auto found = stored.designs.find(name);
    if (found != stored.designs.end() && found->second != definition) {
      return fmt::format("the design {} has changed", name);
    }
  }
  const auto positions = cell_positions(stored.cells);
  for (const StoredCell& cell : asked.cells) {
    if (positions.contains(cell.key)) continue;
    const bool recoded = std::ranges::any_of(stored.cells, [&](const StoredCell& other) {
      return other.cell.label == cell.cell.label && other.definition != cell.definition;
    });
    return recoded ? fmt::format("the code behind {} has changed", cell.cell.label)
                   : fmt::format("the results lack {}", cell_name(cell.cell));
  }
  return "";
}

/// The fits to make again, by the instruction set that made them.
std::map<std::string, std::vector<FitPlace>> places_to_verify(Replayer& replayer, double share,
                                                              std::int64_t& stored) {
  // Formats 1 and 2 name the set only for the file as a whole.
  std::string whole;
  for (const auto& [name, value] : replayer.manifest().header.provenance) {
    if (name == "SIMD target") whole = value.substr(0, value.find(';'));
  }
  std::map<std::string, std::vector<FitPlace>> places;
  for (const StoredCell& cell : replayer.manifest().cells) {
    std::uint32_t last = 0;
    double seen = 0;
    replayer.visit_stored(cell, [&](const StoredFit& fit) {
      if (fit.replication() <= last || fit.transient()) return;
      last = fit.replication();
      ++stored;
      const double taken = std::ceil(share * seen);
      if (std::ceil(share * ++seen) == taken) return;
      places[fit.instruction_set.empty() ? whole : std::string(fit.instruction_set)].push_back(
          {&cell, last});
    });
  }
  return places;
}

void tally(const FitPlace& place, const Replay& replay, Verification& result) {
  if (!replay.comparable()) return;
  ++result.compared;
  result.identical += replay.identical ? 1 : 0;
  if (replay.difference.empty() || result.differing++ > 0) return;
  result.difference = fmt::format("in replication {} of {}, {}", place.replication,
                                  cell_name(place.cell->cell), replay.difference);
  if (replay.differs_by_revision()) {
    result.difference += fmt::format(" (revision {} of the estimator made it, and this is {})",
                                     replay.stored_revision, replay.revision);
  }
}

}  // namespace

Verification verify_results(const std::filesystem::path& path, Catalog catalog,
                            std::optional<Study> study, double share, int threads) {
  Verification result;
  Replayer replayer(path, std::move(catalog));
  if (study) {
    study->seed = replayer.manifest().header.seed;  // The run may have had --seed.
    result.mismatch = mismatch_of(*study, replayer.manifest());
    replayer.use_code_of(*std::move(study));
  }
  const bool held = simd_is_held();
  const std::string own = simd_target();
  for (auto& [set, places] : places_to_verify(replayer, share, result.stored)) {
    if (!held && !hold_simd_target(set)) hold_simd_target(own);
    if (set != simd_target()) result.unused_sets.insert(set);
    // So that the fits of one sample are made together.
    std::ranges::stable_sort(places, {}, &FitPlace::replication);
    for (std::span rest(places); !rest.empty();) {
      const auto batch = rest.first(std::min(rest.size(), kFitsVerifiedAtOnce));
      const std::vector<Replay> replays = replayer.remake(batch, threads);
      for (std::size_t i = 0; i < batch.size(); ++i) tally(batch[i], replays[i], result);
      rest = rest.subspan(batch.size());
    }
  }
  return result;
}

}  // namespace bundlesim
