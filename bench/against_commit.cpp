#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include "bench/measure.hpp"
#include "bench/optima.hpp"
#include "bench/parts.hpp"
#include "bench/program.hpp"
#include "model/error.hpp"
#include "model/text.hpp"

namespace bundlesim::bench {
namespace {

std::string experiment(const std::string& design, int people, const std::string& estimator) {
  return fmt::format(R"({{"design": {}, "n": {}, "estimators": [{}]}})", design, people, estimator);
}

std::vector<Job> all_jobs() {
  const std::string first = R"("design1")";
  // In full, since an earlier commit may not ship it.
  std::string wide = read_bytes(SOURCE_FOLDER "/designs/library/wide.json", 1 << 20);
  wide.insert(wide.find('{') + 1, R"("name": "wide_copy", )");
  return {{"reproduce", "reproduce", ""},
          {"lad", "LAD, Design 1, N = 1000", experiment(first, 1000, R"("lad")")},
          {"lad-wide", "LAD, wide, N = 1000", experiment(wide, 1000, R"("lad")")},
          {"lad-draws", "LAD with 199 draws, Design 1, N = 500",
           experiment(first, 500, R"({"name": "lad", "bootstrap": 199})")},
          {"mrc-wide", "MRC with 299 draws, wide, N = 1000", experiment(wide, 1000, R"("mrc")")},
          {"mrc-grid", "MRC's 4 x 4 grid with 299 draws, N = 1000",
           experiment(first, 1000,
                      R"({"name": "mrc", "c1": [0.6, 1, 1.4, 1.8], "c2": [1.6, 2, 2.4, 2.8]})")},
          {"pairwise", "pairwise with intervals, against LAD",
           experiment(first, 1000, R"("pairwise")")}};
}

void print_times(const Job& job, const JobResults& before, const JobResults& now) {
  print_figure(job.title, before.cpu_seconds / now.cpu_seconds,
               fmt::format("{:.1f} s against {:.1f} s{}", now.cpu_seconds, before.cpu_seconds,
                           before.kept ? " (kept)" : ""));
}

/// Removes `--samples COUNT` from the words, and returns the count.
int take_samples(std::vector<std::string>& words) {
  const auto flag = std::ranges::find(words, "--samples");
  if (flag == words.end()) return 100;
  const std::string text = flag + 1 == words.end() ? "" : flag[1];
  int samples = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, samples).ptr != end || samples < 2) {
    throw std::invalid_argument("--samples needs a whole number, at least 2");
  }
  words.erase(flag, flag + 2);
  return samples;
}

}  // namespace

void against_commit(std::vector<std::string> words) {
  const int samples = take_samples(words);
  if (words.empty()) throw std::invalid_argument("against needs a commit, or a built program");
  const std::string name = words.front();
  words.erase(words.begin());
  const std::vector<Job> jobs = all_jobs();
  std::vector<std::string> names(jobs.size());
  std::ranges::transform(jobs, names.begin(), &Job::name);
  for (const std::string& word : words) {
    if (std::ranges::count(names, word) == 0)
      throw std::invalid_argument(unknown_name("job", word, names));
  }
  const auto wanted = [&](const std::string& job) {
    return words.empty() || std::ranges::count(words, job) > 0;
  };
  // First, since a child process's peak is never reported below its parent's size.
  const double peak = wanted("pairwise") ? peak_of_cell("design1", 10000, R"("pairwise")", 1) : 0;

  const Program earlier = earlier_program(name);
  const Program today{BUNDLESIM_PROGRAM, scratch_folder()};
  print_heading(fmt::format("Times faster than {} (CPU time of {} samples, one thread, no AVX-512)",
                            name, samples));
  for (const Job& job : jobs) {
    if (!wanted(job.name)) continue;
    const bool pairwise = job.name == "pairwise";
    const JobResults before =
        run_job(earlier, pairwise ? *std::ranges::find(jobs, "lad", &Job::name) : job, samples);
    const JobResults now = run_job(today, job, samples);
    print_times(job, before, now);
    if (pairwise) {
      fmt::print("    peak memory at N = 10,000: {:.0f} MiB\n", peak);
    } else {
      print_optima(before.file, now.file);
    }
  }
}

}  // namespace bundlesim::bench
