#pragma once

#include <filesystem>
#include <string>

namespace bundlesim::bench {

/// A bundlesim command to measure.
struct Program {
  std::string path;
  /// Where its results are kept.
  std::filesystem::path folder;
};

/// The file of this name if there is one. Otherwise the program of this commit, which is built with
/// today's compiler the first time.
Program earlier_program(const std::string& name);

/// A job that both programs run.
struct Job {
  std::string name;
  std::string title;
  /// An experiment of a study, or "" for `reproduce`.
  std::string experiment;
};

struct JobResults {
  std::string file;
  double cpu_seconds = 0;
  /// Whether they are from an earlier benchmark.
  bool kept = false;
};

/// Runs the job on one thread and without AVX-512, unless the program's folder has its results.
JobResults run_job(const Program& program, const Job& job, int samples);

}  // namespace bundlesim::bench
