#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sim/study.hpp"
#include "store/manifest.hpp"

namespace bundlesim {

/// Where a cell is in its study.
struct CellOrigin {
  std::uint32_t experiment = 0;
  std::uint32_t entry = 0;
  std::uint32_t point = 0;
  /// That of its estimator in this program.
  std::uint32_t revision = 1;
};

/// A study as a flat list of cells, in the study's order.
struct Plan {
  Manifest manifest;
  /// For each cell of the manifest.
  std::vector<CellOrigin> origins;
  /// That of this process's kernels.
  std::string instruction_set{};
};

/// Throws InputError if the study is empty or has a cell twice. `add_warnings` completes it.
Plan plan_study(const Study& study);

/// Throws InputError unless a report could tell every cell from every other.
void require_distinct_cells(const std::vector<Experiment>& experiments);

/// Whether a `Design::definition` is in the design language. A plugin's is not.
bool is_written_design(const std::string& definition);

/// A study file that spells out every default and holds its designs.
std::string resolved_study(const Study& study);

}  // namespace bundlesim
