#pragma once

#include <vector>

#include "sim/memory.hpp"
#include "sim/plan.hpp"
#include "store/ledger.hpp"

/// What a run finds out before its first fit.
namespace bundlesim {

/// For each cell of the plan, whether the run may add fits to it.
std::vector<bool> open_cells(const Study& study, const Plan& plan, const Ledger& ledger,
                             bool recompute_old);

/// As `add_warnings`, but it tries no design again whose cells are all stored and not `open`. Those
/// keep the warnings that they have, and any cell keeps that of a script that does not repeat.
void add_or_keep_warnings(Plan& plan, const Study& study, const Concurrency& allowed,
                          const std::optional<Manifest>& earlier, const std::vector<bool>& open);

}  // namespace bundlesim
