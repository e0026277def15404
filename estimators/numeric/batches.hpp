#pragma once

#include <algorithm>

#include "estimators/numeric/parallel.hpp"

namespace bundlesim {

/// The memory that the jobs of `for_each_within_memory` hold together, unless one takes more.
inline constexpr double kBatchBytes = 192 << 20;

/// For Estimator::memory: a figure in doubles, which cannot overflow, with a megabyte to spare.
inline std::size_t whole_bytes(double bytes) {
  return static_cast<std::size_t>(std::min(bytes + 0x1p20, 0x1p60));
}

/// How many of `count` jobs of this size may run at once.
inline int batch_width(int count, double bytes_each) {
  return static_cast<int>(std::clamp(kBatchBytes / bytes_each, 1.0, std::max(1.0, 1.0 * count)));
}

/// Calls job(0), …, job(count − 1) in parallel, in memory that does not grow with the threads.
template <class Job>
void for_each_within_memory(int count, double bytes_each, const Job& job) {
  const int width = batch_width(count, bytes_each);
  for (int first = 0; first < count; first += width) {
    in_parallel(first, std::min(count, first + width), job);
  }
}

}  // namespace bundlesim
