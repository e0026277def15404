#include "sim/backlog.hpp"

#include <algorithm>

namespace bundlesim {

std::int64_t Backlog::fill(const Snapshot& stored, const std::vector<ReplicationRange>& wanted) {
  const std::scoped_lock lock(mutex_);
  const Shard shard = plan_.manifest.shard;
  std::int64_t fits = 0;
  for (std::uint32_t c = 0; c < wanted.size(); ++c) {
    if (wanted[c].last < wanted[c].first) continue;
    std::int64_t reached = wanted[c].first - 1;
    const auto skip_to = [&](std::int64_t present) {
      const std::int64_t missing = shard.share(present - 1) - shard.share(reached);
      if (missing > 0) {
        gaps_[c].push_back({shard.index + shard.share(reached) * shard.count, present - 1});
      }
      fits += missing;
      reached = present;
    };
    stored.scan(
        plan_.manifest.cells[c], [&](const StoredFit& fit) { skip_to(fit.replication()); },
        wanted[c].first, wanted[c].last);
    skip_to(wanted[c].last + 1);
    std::ranges::reverse(gaps_[c]);
    if (!gaps_[c].empty()) open_.push_back(c);
  }
  return fits;
}

std::optional<Task> Backlog::next() {
  const std::scoped_lock lock(mutex_);
  if (ready_.empty()) start_next_replication();
  if (ready_.empty()) return std::nullopt;
  Task task = std::move(ready_.back());
  ready_.pop_back();
  return task;
}

void Backlog::start_next_replication() {
  std::int64_t replication = INT64_MAX;
  for (const std::uint32_t c : open_) replication = std::min(replication, gaps_[c].back().first);
  for (const std::uint32_t c : open_) {
    ReplicationRange& gap = gaps_[c].back();
    if (gap.first != replication) continue;
    if (ready_.empty() ||
        plan_.origins[ready_.back().cells.front()].experiment != plan_.origins[c].experiment) {
      ready_.push_back({static_cast<std::uint32_t>(replication), {}});
    }
    ready_.back().cells.push_back(c);
    gap.first += plan_.manifest.shard.count;
    if (gap.first > gap.last) gaps_[c].pop_back();
  }
  std::erase_if(open_, [&](std::uint32_t c) { return gaps_[c].empty(); });
  // The largest samples go first, so that a run ends on short fits and its threads end together.
  std::ranges::stable_sort(ready_, {}, [&](const Task& task) {
    return plan_.manifest.cells[task.cells.front()].cell.n;
  });
}

}  // namespace bundlesim
