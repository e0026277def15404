#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "numerics/quantiles.hpp"

namespace bundlesim::bench {

/// The median CPU time of `job(1)`, …, `job(count)`.
double median_seconds(int count, const std::function<void(int)>& job);

struct Finished {
  /// By the clock on the wall.
  double seconds = 0;
  double cpu_seconds = 0;
  double peak_mib = 0;
  std::string output;
};

/// Runs a program. Throws, with its messages, if it fails.
Finished run_program(const std::vector<std::string>& words);

/// Likewise, with the kernels of any bundlesim that it starts held to AVX2 at best. Words such as
/// NAME=VALUE before the program set its environment.
Finished run_without_avx512(std::vector<std::string> words);

/// A folder that is removed at exit.
const std::filesystem::path& scratch_folder();

/// Writes a sample of `sample_of` as a CSV file, and returns its path.
std::string sample_file(const std::string& design, int people, int replication);

/// The peak memory, in MiB, of a run of one cell on one thread. `estimator` is JSON.
double peak_of_cell(const std::string& design, int people, const std::string& estimator,
                    int replications);

void print_heading(const std::string& heading);
void print_figure(const std::string& what, double value, const std::string& detail);

}  // namespace bundlesim::bench
