#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace bundlesim::bench {

double median_of(std::vector<double> values);

/// The median wall time of `job(1)`, …, `job(count)`.
double median_seconds(int count, const std::function<void(int)>& job);

struct Finished {
  double seconds = 0;
  double peak_mib = 0;
  std::string output;
};

/// Runs a program. Throws, with its messages, if it fails.
Finished run_program(const std::vector<std::string>& words);

/// A folder that is removed at exit.
const std::filesystem::path& scratch_folder();

/// Writes a sample of `sample_of` as a CSV file, and returns its path.
std::string sample_file(const std::string& design, int people, int replication);

void print_heading(const std::string& heading);
void print_figure(const std::string& what, double value, const std::string& detail);
void print_at_least(const std::string& what, double value, double target,
                    const std::string& detail);
void print_at_most(const std::string& what, double value, double target, const std::string& detail);

/// Of the targets printed so far.
int targets_missed();

}  // namespace bundlesim::bench
