#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "sim/study.hpp"

namespace bundlesim {

/// The default budget of one of so many processes: three quarters of its share of the machine's
/// memory or its cgroup's limit, or of what `ulimit -v` and `ulimit -d` leave it, if that is less.
std::size_t default_memory_budget(int processes = 1);

/// Reads a size such as 512M, 1.5G or 2GiB. Throws InputError at `place`.
std::size_t parse_memory(const std::string& text, const std::string& place);

/// Such as "1.5 GiB".
std::string memory_text(std::size_t bytes);

/// How much of a study may be under way at once.
struct Concurrency {
  int threads = 1;
  /// Calls of an estimator. Threads beyond them serve the estimators' nested loops.
  int fits = 1;
  int samples = 1;
  /// An upper estimate of what those samples and fits hold.
  std::size_t bytes = 0;
  /// What they may hold.
  std::size_t budget = 0;
};

/// The most that `threads` can use within `budget` and the process's ulimits. Throws InputError,
/// with the n that would fit, if one sample and one fit exceed those.
Concurrency concurrency_within(const Study& study, int threads, std::size_t budget);

}  // namespace bundlesim
