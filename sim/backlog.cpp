#include "sim/backlog.hpp"

#include <algorithm>

namespace bundlesim {

std::vector<ReplicationRange> Backlog::gaps_of(std::uint32_t cell, const Snapshot& stored,
                                               ReplicationRange wanted) {
  std::vector<ReplicationRange> gaps;
  if (wanted.last < wanted.first) return gaps;
  const Shard shard = plan_.manifest.shard;
  // Adds the shard's replications from first to last, and says whether it has any.
  const auto add = [&](std::int64_t first, std::int64_t last) {
    const std::int64_t own = shard.index + shard.share(first - 1) * shard.count;
    if (own > last) return false;
    if (gaps.empty() || shard.share(gaps.back().last) < shard.share(own - 1)) gaps.push_back({own});
    gaps.back().last = last;
    return true;
  };
  std::int64_t reached = wanted.first - 1;
  const auto pass = [&](const StoredFit& fit) {
    const std::int64_t present = fit.replication();
    add(reached + 1, std::min(present - 1, wanted.last));
    reached = present;
    if (recompute_old_ && fit.revision() < plan_.origins[cell].revision && add(present, present)) {
      ++replacements_;
    } else if (fit.transient() && present <= wanted.last) {
      add(present, present);
    }
  };
  // Old fits beyond the range would stay to be mixed with the new. The first round takes them all.
  const bool whole = recompute_old_ && wanted.first == 1;
  stored.scan(plan_.manifest.cells[cell], pass, wanted.first, whole ? UINT32_MAX : wanted.last);
  add(reached + 1, wanted.last);
  std::ranges::reverse(gaps);
  return gaps;
}

std::int64_t Backlog::fill(const Snapshot& stored, const std::vector<ReplicationRange>& wanted) {
  replacements_ = 0;
  std::vector<std::vector<ReplicationRange>> gaps;
  gaps.reserve(wanted.size());
  for (std::uint32_t c = 0; c < wanted.size(); ++c) gaps.push_back(gaps_of(c, stored, wanted[c]));

  const std::scoped_lock lock(mutex_);
  gaps_ = std::move(gaps);
  const Shard shard = plan_.manifest.shard;
  std::int64_t fits = 0;
  for (std::uint32_t c = 0; c < gaps_.size(); ++c) {
    for (const auto& [first, last] : gaps_[c]) fits += shard.share(last) - shard.share(first - 1);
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
