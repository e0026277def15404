#include "store/census.hpp"

#include "store/parts_folder.hpp"
#include "store/snapshot.hpp"
#include "store/stale.hpp"

namespace bundlesim {
namespace {

Census count_fits(const std::filesystem::path& path, const std::vector<StoredCell>* only) {
  Census census;
  census.running = is_being_written(path);
  Snapshot snapshot;
  census.manifest = snapshot.add_results(path);
  if (only != nullptr) census.manifest.cells = *only;
  const Manifest& manifest = census.manifest;

  std::vector<std::int64_t> stored_by_shard(manifest.split);
  std::map<std::int64_t, std::int64_t> cells_by_planned;
  for (const StoredCell& cell : manifest.cells) {
    CellCount count{.planned = manifest.shard.share(cell.cell.planned)};
    snapshot.scan(cell, [&](const StoredFit& fit) {
      ++count.stored;
      ++count.revisions[fit.revision()];
      count.failed += fit.failure.empty() ? 0 : 1;
      count.transient += fit.transient() ? 1 : 0;
      ++census.instruction_sets[std::string(fit.instruction_set)];
      ++stored_by_shard[(fit.replication() - 1) % manifest.split];
    });
    ++cells_by_planned[cell.cell.planned];
    census.cells.push_back(count);
    census.total += count;
  }

  for (std::int64_t index = 1; manifest.split > 1 && index <= manifest.split; ++index) {
    std::int64_t due = 0;
    for (const auto& [planned, cells] : cells_by_planned) {
      due += cells * Shard{index, manifest.split}.share(planned);
    }
    const std::int64_t stored = stored_by_shard[index - 1];
    if (stored >= due) continue;
    (stored == 0 ? census.missing_shards : census.unfinished_shards).push_back(index);
  }
  return census;
}

}  // namespace

Census take_census(const std::filesystem::path& path, const std::vector<StoredCell>* only) {
  return retry_if_stale([&] { return count_fits(path, only); });
}

}  // namespace bundlesim
