#include "sim/revisions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "sim/progress.hpp"

namespace bundlesim {
namespace {

/// The stored fits of one estimator.
struct RevisionTally {
  /// Null if this program lacks it.
  const Estimator* present = nullptr;
  CellCount fits;
  std::int64_t mixed_cells = 0;
};

std::string revision_warning(const std::string& name, const RevisionTally& tally) {
  std::vector<std::string> counts;
  counts.reserve(tally.fits.revisions.size());
  for (const auto& [revision, fits] : tally.fits.revisions) {
    counts.push_back(
        fmt::format("{} fit{} of revision {}", count_text(fits), fits == 1 ? "" : "s", revision));
  }
  std::string text = fmt::format("the estimator {} has changed. The file has {}", name,
                                 fmt::join(counts, " and "));
  if (tally.present != nullptr) {
    const std::int64_t revision = tally.present->revision();
    text += fmt::format(", and this bundlesim makes revision {}", revision);
    if (tally.fits.revisions.rbegin()->first > revision) text += ", so use a newer one";
  }
  if (tally.mixed_cells == 0) return text;
  return text + fmt::format(". {} {} revisions", count_text(tally.mixed_cells),
                            tally.mixed_cells == 1 ? "cell mixes" : "cells mix");
}

}  // namespace

Estimators estimators_of(const Study& study) {
  Estimators estimators;
  for (const Experiment& experiment : study.experiments) {
    for (const EstimatorEntry& entry : experiment.entries) {
      if (std::ranges::count(estimators, entry.estimator) > 0) continue;
      estimators.push_back(entry.estimator);
    }
  }
  return estimators;
}

OptionDefaults option_defaults(const Estimators& estimators) {
  OptionDefaults defaults;
  for (const auto& estimator : estimators) {
    defaults.emplace(estimator->name(), Options(estimator->options()).values());
  }
  return defaults;
}

RevisionNotes revision_notes(const Census& census, const Estimators& present) {
  // By name and definition, since an earlier plugin may have had a built-in estimator's name.
  std::map<std::pair<std::string, std::string>, RevisionTally> tallies;
  for (const auto& estimator : present) {
    tallies[{estimator->name(), estimator->definition()}].present = estimator.get();
  }
  for (std::size_t c = 0; c < census.cells.size(); ++c) {
    const StoredCell& stored = census.manifest.cells[c];
    RevisionTally& tally = tallies[{stored.cell.estimator, stored.definition}];
    tally.fits += census.cells[c];
    tally.mixed_cells += census.cells[c].revisions.size() > 1 ? 1 : 0;
  }
  RevisionNotes notes;
  for (const auto& [identity, tally] : tallies) {
    const auto& revisions = tally.fits.revisions;
    if (revisions.empty()) continue;
    const std::int64_t oldest = revisions.begin()->first;
    const std::int64_t now = tally.present != nullptr ? tally.present->revision() : oldest;
    if (revisions.size() == 1 && oldest == now) continue;
    notes.warnings.push_back(revision_warning(identity.first, tally));
    notes.outdated |= oldest < now;
  }
  return notes;
}

}  // namespace bundlesim
