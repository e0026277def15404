#pragma once

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <string>

#include "applied/estimation.hpp"

namespace bundlesim {

/// Makes every fit of one estimation: on its threads, from one stream, and with word of progress.
class Fitter {
 public:
  explicit Fitter(const EstimationSettings& settings);

  /// `purpose` ends the line of progress, as in " to compare signs".
  Fit fit(const Sample& sample, const Method& method, const std::string& purpose,
          bool complements = false);
  /// Runs other work on the same threads.
  void execute(const std::function<void()>& work) { arena_.execute(work); }

 private:
  const EstimationSettings& settings_;
  int threads_;
  tbb::global_control limit_;
  tbb::task_arena arena_;
  std::string stage_;
};

}  // namespace bundlesim
