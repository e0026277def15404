#pragma once

#include <cstdint>
#include <span>

#include "sim/plan.hpp"
#include "store/rows.hpp"

/// The two steps of a replication. An exception from either says which replication it was.
namespace bundlesim {

struct Sample;

Sample draw_sample(const Study& study, const Plan& plan, std::uint32_t cell,
                   std::uint32_t replication);

/// Fits cells of one entry in one call of its estimator.
FitBatch fit_cells(const Study& study, const Plan& plan, const Sample& sample,
                   std::span<const std::uint32_t> cells, std::uint32_t replication);

/// What a thread is doing, for a program to report if it crashes.
struct StepUnderWay {
  /// Null between steps.
  const Cell* cell = nullptr;
  std::uint32_t replication = 0;
  bool drawing = false;
};

/// That of the calling thread. A signal handler may call it.
const StepUnderWay& step_under_way();

}  // namespace bundlesim
