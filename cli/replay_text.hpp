#pragma once

#include <cstdint>
#include <string>

#include "sim/replay.hpp"

namespace bundlesim::cli {

/// The fit in detail, with the stored one beside it if they differ.
std::string replay_text(const Cell& cell, std::int64_t replication, const Replay& replay);

/// The columns parameter, value and criterion.
std::string curves_csv(const Fit& fit);

}  // namespace bundlesim::cli
