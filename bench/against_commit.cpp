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
          {"pairwise", "pairwise, Design 1, N = 1000", experiment(first, 1000, R"("pairwise")")}};
}

/// The jobs that time whole commands, or measure their memory.
constexpr std::pair<const char*, void (*)(const Rivals&)> kCommandJobs[] = {
    {"long-panel", long_panel_against}, {"frames", frames_against},
    {"finished", finished_run_against}, {"r-estimator", r_estimator_against},
    {"logit", logit_against},           {"recommended", recommended_against},
    {"million", million_people}};

/// Removes the flag and its number from the words, and returns that.
int take_number(std::vector<std::string>& words, const std::string& name, int fallback) {
  const auto flag = std::ranges::find(words, name);
  if (flag == words.end()) return fallback;
  const std::string text = flag + 1 == words.end() ? "" : flag[1];
  int number = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr != end || number < 2) {
    throw std::invalid_argument(name + " needs a whole number, at least 2");
  }
  words.erase(flag, flag + 2);
  return number;
}

}  // namespace

void against_commit(std::vector<std::string> words) {
  const int samples = take_number(words, "--samples", 100);
  const int percent = take_number(words, "--size", 100);
  if (words.empty()) throw std::invalid_argument("against needs a commit, or a built program");
  const std::string name = words.front();
  words.erase(words.begin());
  std::vector<std::string> names;
  for (const auto& job : kCommandJobs) names.emplace_back(job.first);
  if (words.empty()) {
    words = names;
    words.emplace_back("reproduce");
  }
  const std::vector<Job> jobs = all_jobs();
  std::ranges::transform(jobs, std::back_inserter(names), &Job::name);
  for (const std::string& word : words) {
    if (std::ranges::count(names, word) == 0)
      throw std::invalid_argument(unknown_name("job", word, names));
  }
  const auto wanted = [&](const std::string& job) { return std::ranges::count(words, job) > 0; };

  const Program earlier = earlier_program(name);
  const Program today{BUNDLESIM_PROGRAM, scratch_folder()};
  print_heading(
      fmt::format("Times better than {} (CPU time or peak memory, one thread, no AVX-512)", name));
  // These come first, since a child process's peak is never reported below its parent's size.
  for (const auto& [job, run] : kCommandJobs) {
    if (wanted(job)) run({earlier.path, today.path, percent});
  }
  for (const Job& job : jobs) {
    if (!wanted(job.name)) continue;
    const JobResults before = run_job(earlier, job, samples);
    const JobResults now = run_job(today, job, samples);
    print_figure(job.title, before.cpu_seconds / now.cpu_seconds,
                 fmt::format("{:.1f} s against {:.1f} s{}, for {} samples", now.cpu_seconds,
                             before.cpu_seconds, before.kept ? " (kept)" : "", samples));
    print_optima(before.file, now.file);
  }
}

}  // namespace bundlesim::bench
