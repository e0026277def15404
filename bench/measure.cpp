#include "bench/measure.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <ctime>
#include <fstream>

#include "model/text.hpp"

namespace bundlesim::bench {

double median_seconds(int count, const std::function<void(int)>& job) {
  std::vector<double> seconds;
  for (int i = 1; i <= count; ++i) {
    const std::clock_t start = std::clock();
    job(i);
    seconds.push_back(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return median_of(seconds);
}

Finished run_program(const std::vector<std::string>& words) {
  static std::atomic<int> calls = 0;
  const std::string out = scratch_folder() / fmt::format("{}.out", ++calls);
  const std::string messages = out + ".err";
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (const std::string& word : words) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, messages.c_str(), O_WRONLY | O_CREAT,
                                   0600);
  int status = -1;
  rusage usage{};
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  if (posix_spawnp(&child, arguments[0], &files, nullptr, arguments.data(), environ) == 0) {
    wait4(child, &status, 0, &usage);
  }
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
  posix_spawn_file_actions_destroy(&files);
  if (status != 0) throw std::runtime_error(words[0] + " failed: " + read_bytes(messages, 1 << 20));
  const auto seconds = [](const timeval& time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  return {wall.count(), seconds(usage.ru_utime) + seconds(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) / 1024, read_bytes(out, 1 << 28)};
}

Finished run_without_avx512(std::vector<std::string> words) {
  words.insert(words.begin(), {"env", "LD_PRELOAD=" AVX2_ONLY_MODULE});
  return run_program(words);
}

const std::filesystem::path& scratch_folder() {
  static const struct Folder {
    std::filesystem::path path =
        std::filesystem::temp_directory_path() / fmt::format("bundlesim-bench-{}", getpid());
    Folder() { std::filesystem::create_directory(path); }
    ~Folder() { std::filesystem::remove_all(path); }
  } folder;
  return folder.path;
}

std::string sample_file(const std::string& design, int people, int replication) {
  std::string path = scratch_folder() / fmt::format("{}-{}-{}.csv", design, people, replication);
  if (std::filesystem::exists(path)) return path;
  // Not through this process, whose size is a floor under every later child's peak.
  run_program({"sh", "-c", R"("$0" generate "$1" --n "$2" --seed 1 --replication "$3" > "$4")",
               BUNDLESIM_PROGRAM, design, std::to_string(people), std::to_string(replication),
               path});
  return path;
}

double peak_of_cell(const std::string& design, int people, const std::string& estimator,
                    int replications) {
  static int runs = 0;
  const std::string study = scratch_folder() / fmt::format("cell-{}.json", ++runs);
  std::ofstream(study) << fmt::format(
      R"({{"experiments": [{{"design": "{}", "n": {}, "estimators": [{}]}}]}})", design, people,
      estimator);
  return run_program({BUNDLESIM_PROGRAM, "run", study, "--threads", "1", "--replications",
                      std::to_string(replications), "--out", study + ".h5"})
      .peak_mib;
}

void print_heading(const std::string& heading) { fmt::print("\n{}\n", heading); }

void print_figure(const std::string& what, double value, const std::string& detail) {
  fmt::print("  {:<44}{:>9.{}f}  {}\n", what, value, std::abs(value) < 100 ? 2 : 0, detail);
  std::fflush(stdout);
}

}  // namespace bundlesim::bench
