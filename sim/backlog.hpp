#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "sim/plan.hpp"
#include "sim/task.hpp"
#include "store/snapshot.hpp"

namespace bundlesim {

/// The replications from `first` to `last`.
struct ReplicationRange {
  std::int64_t first = 1;
  std::int64_t last = 0;
};

/// The fits that nobody has taken yet. It hands them out replication by replication, so that the
/// tables of an unfinished run are evenly filled and its pace is steady. Any thread may use it.
class Backlog {
 public:
  /// With `recompute_old`, a stored fit of an older revision counts as lacking, in any range.
  /// One that failed because of the machine always does, within its cell's range.
  explicit Backlog(const Plan& plan, bool recompute_old = false)
      : plan_(plan), recompute_old_(recompute_old) {}

  /// Takes on what `stored` lacks of the plan's shard within each cell's range, and returns the
  /// number of those fits. The backlog must be empty.
  std::int64_t fill(const Snapshot& stored, const std::vector<ReplicationRange>& wanted);
  /// Those of the last `fill` that replace stored fits.
  std::int64_t replacements() const { return replacements_; }
  /// The cells that lack fits, until `next` is called.
  const std::vector<std::uint32_t>& open_cells() const { return open_; }

  std::optional<Task> next();

 private:
  std::vector<ReplicationRange> gaps_of(std::uint32_t cell, const Snapshot& stored,
                                        ReplicationRange wanted);
  void start_next_replication();

  const Plan& plan_;
  bool recompute_old_;
  std::int64_t replacements_ = 0;
  std::mutex mutex_;
  /// For each cell, the last first. Each starts at a replication of the shard.
  std::vector<std::vector<ReplicationRange>> gaps_;
  /// The cells that have gaps.
  std::vector<std::uint32_t> open_;
  /// Those left of the present replication, the next one last.
  std::vector<Task> ready_;
};

}  // namespace bundlesim
