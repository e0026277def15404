#include "store/results_file.hpp"

#include <algorithm>

#include "model/outside_code.hpp"
#include "store/snapshot.hpp"
#include "store/stale.hpp"

namespace bundlesim {
namespace {

CellResults read_cell_results(const Snapshot& snapshot, const StoredCell& stored,
                              std::int64_t last) {
  CellResults results;
  results.cell = stored.cell;
  // Exact sizes matter here: these vectors are most of a report's memory.
  const std::int64_t fits = std::min({snapshot.fits_at_most(stored), stored.cell.planned, last});
  results.replication.reserve(fits);
  results.status.reserve(fits);
  results.criterion.reserve(fits);
  results.revision.reserve(fits);
  results.warned.reserve(fits);
  results.seconds.reserve(fits);
  results.estimates.reserve(fits * stored.cell.quantities.size());
  TextPool reasons;
  TextPool warnings;
  const auto add = [&](const StoredFit& fit) {
    results.replication.push_back(fit.replication());
    results.status.push_back(reasons.number(fit.failure));
    results.warned.push_back(warnings.number(fit.warnings));
    results.seconds.push_back(static_cast<float>(fit.rows.front().seconds));
    if (!fit.instruction_set.empty()) ++results.instruction_sets[std::string(fit.instruction_set)];
    results.criterion.push_back(fit.rows.front().criterion);
    results.revision.push_back(fit.revision());
    for (const ResultRow& row : fit.rows) results.estimates.push_back(row.estimate());
  };
  snapshot.scan(stored, add, 1, last);
  results.reasons = reasons.texts();
  for (const std::string& lines : warnings.texts()) results.warnings.push_back(lines_of(lines));
  return results;
}

/// The cells of `wanted` up to their planned replications, or without it all that the file has.
Results read_cells_of(const std::filesystem::path& path, const Manifest* wanted) {
  Snapshot snapshot;
  const Manifest stored = snapshot.add_results(path);
  const Manifest& manifest = wanted != nullptr ? *wanted : stored;
  Results results = manifest.header;
  results.designs = manifest.designs;
  results.provenance = stored.header.provenance;
  for (const StoredCell& cell : manifest.cells) {
    results.cells.push_back(
        read_cell_results(snapshot, cell, wanted != nullptr ? cell.cell.planned : UINT32_MAX));
  }
  return results;
}

}  // namespace

Results read_results(const std::filesystem::path& path) {
  return retry_if_stale([&] { return read_cells_of(path, nullptr); });
}

Results read_results(const std::filesystem::path& path, const Manifest& wanted) {
  return retry_if_stale([&] { return read_cells_of(path, &wanted); });
}

}  // namespace bundlesim
