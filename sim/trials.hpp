#pragma once

#include <exception>
#include <memory>
#include <vector>

#include "designs/checks/diagnosis.hpp"
#include "sim/memory.hpp"
#include "sim/study.hpp"

namespace bundlesim {

/// What came of trying one design, with one set of constants, on a large sample.
struct DesignTrial {
  Diagnosis diagnosis{};
  /// Set if there is no diagnosis. The study's own samples may be sound all the same.
  std::exception_ptr failure{};
};

/// For each experiment. Those that differ only in n share one.
using Diagnoses = std::vector<std::shared_ptr<const DesignTrial>>;

/// Keeps to the threads and the memory budget. A trial that would exceed the budget fails.
Diagnoses diagnose_designs(const Study& study, const Concurrency& allowed);

}  // namespace bundlesim
