#include "bench/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <stdexcept>
#include <thread>
#include <vector>

#include "bench/measure.hpp"
#include "model/random.hpp"

namespace bundlesim::bench {
namespace {

namespace fs = std::filesystem;

std::string commit_named(const std::string& name) try {
  return run_program({"git", "-C", SOURCE_FOLDER, "rev-parse", "--verify", "--end-of-options",
                      name + "^{commit}"})
      .output.substr(0, 12);
} catch (const std::runtime_error& error) {
  throw std::invalid_argument(
      fmt::format("'{}' is neither a file nor a commit; {}", name, error.what()));
}

fs::path build_commit(const std::string& name) {
  const std::string commit = commit_named(name);
  const fs::path source = fs::path(KEPT_FOLDER) / commit;
  const fs::path build = source / "build";
  if (fs::exists(build / "bundlesim")) return build / "bundlesim";
  fmt::print(stderr, "Building {} in {}; this takes a few minutes.\n", commit, source.string());
  fs::create_directories(source);
  const fs::path archive = scratch_folder() / "commit.tar";
  run_program({"git", "-C", SOURCE_FOLDER, "archive", "--output", archive, commit});
  run_program({"tar", "-xf", archive, "-C", source});
  run_program({"cmake", "-S", source, "-B", build, "-G", CMAKE_GENERATOR_NAME,
               fmt::format("-DCMAKE_CXX_COMPILER={}", CXX_COMPILER), "-DCMAKE_UNITY_BUILD=ON",
               "-DBUNDLESIM_TESTS=OFF"});
  run_program({"cmake", "--build", build, "--target", "bundlesim", "--parallel",
               std::to_string(std::max(1U, std::thread::hardware_concurrency()))});
  return build / "bundlesim";
}

}  // namespace

Program earlier_program(const std::string& name) {
  const fs::path path = fs::is_regular_file(name) ? fs::absolute(name) : build_commit(name);
  // Keyed by the program's size and time, so that a rebuilt one is measured again.
  const std::string key = fmt::format("{} {} {}", path.string(), fs::file_size(path),
                                      fs::last_write_time(path).time_since_epoch().count());
  return {path, fs::path(KEPT_FOLDER) / fmt::format("results-{:016x}", hash_text(key))};
}

JobResults run_job(const Program& program, const Job& job, int samples) {
  const std::string stem = program.folder / fmt::format("{}-{}-{:08x}", job.name, samples,
                                                        hash_text(job.experiment) >> 32);
  JobResults results{stem + ".h5", 0, true};
  if (fs::exists(results.file) && std::ifstream(stem + ".seconds") >> results.cpu_seconds) {
    return results;
  }
  fmt::print(stderr, "    running {} with {}\n", job.name, program.path);
  // A run that was cut short would resume, and so be timed only in part.
  const fs::path fresh = scratch_folder() / "job";
  fs::remove_all(fresh);
  fs::create_directories(fresh);
  std::vector<std::string> words{program.path, "reproduce"};
  if (!job.experiment.empty()) {
    words.back() = "run";
    words.push_back(fresh / "study.json");
    std::ofstream(words.back()) << fmt::format(R"({{"seed": 1, "experiments": [{}]}})",
                                               job.experiment);
  }
  const std::string out = fresh / "results.h5";
  words.insert(words.end(),
               {"--replications", std::to_string(samples), "--threads", "1", "--out", out});
  results = {results.file, run_without_avx512(words).cpu_seconds, false};
  const std::string report =
      run_program({BUNDLESIM_PROGRAM, "report", out, "--format", "json"}).output;
  if (report.find("AVX-512") != std::string::npos || report.find("AVX3") != std::string::npos) {
    throw std::runtime_error(fmt::format(
        "cannot switch AVX-512 off in {}: that needs Highway as a shared library, and no space in "
        "the path {}",
        program.path, AVX2_ONLY_MODULE));
  }
  fs::create_directories(program.folder);
  fs::copy_file(out, results.file, fs::copy_options::overwrite_existing);
  std::ofstream(stem + ".seconds") << results.cpu_seconds << '\n';
  return results;
}

}  // namespace bundlesim::bench
