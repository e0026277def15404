#pragma once

#include <exception>
#include <memory>
#include <vector>

#include "designs/checks/diagnosis.hpp"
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

/// Makes so many trials at a time.
Diagnoses diagnose_designs(const Study& study, int threads);

}  // namespace bundlesim
