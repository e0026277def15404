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

  /// `purpose` ends the line of progress, as in " at half the bandwidths".
  Fit fit(const Sample& sample, const Method& method, const std::string& purpose,
          bool complements = false);
  /// Point estimates whose criterion compares with that of the sample under other signs: options
  /// that would be chosen from the sample have their defaults, and the search is not repeated.
  Fit fit_to_compare_signs(const Sample& sample, const Method& method);
  /// Runs other work on the same threads.
  void execute(const std::function<void()>& work) { arena_.execute(work); }

 private:
  Fit run(const Sample& sample, const Method& method, const std::string& purpose, bool complements,
          bool thorough);

  const EstimationSettings& settings_;
  int threads_;
  tbb::global_control limit_;
  tbb::task_arena arena_;
  std::string stage_;
};

}  // namespace bundlesim
