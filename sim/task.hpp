#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace bundlesim {

/// One sample to draw, and the fits to make of it.
struct Task {
  std::uint32_t replication = 0;
  /// Positions in the plan, in increasing order, of cells of one experiment.
  std::vector<std::uint32_t> cells;
};

/// The next task, if there is one at present. It must not block.
using TaskSource = std::function<std::optional<Task>()>;

}  // namespace bundlesim
