#include <fmt/format.h>

#include "bench/measure.hpp"
#include "bench/parts.hpp"
#include "bench/samples.hpp"

namespace bundlesim::bench {
namespace {

/// Runs the command with a results file of its own.
Finished run_afresh(std::vector<std::string> words) {
  static int runs = 0;
  words.insert(words.begin(), BUNDLESIM_PROGRAM);
  words.insert(words.end(), {"--out", scratch_folder() / fmt::format("{}.h5", ++runs)});
  return run_program(words);
}

/// One and two threads take turns, since a shared machine's speed drifts.
void print_speed_up(const std::string& what,
                    const std::function<Finished(const std::string&)>& run) {
  std::vector<double> ratios;
  std::vector<double> singles;
  for (int turn = 0; turn < 3; ++turn) {
    singles.push_back(run("1").seconds);
    ratios.push_back(singles.back() / run("2").seconds);
  }
  print_figure(what, median_of(ratios), fmt::format("{:.3g} s on one", median_of(singles)));
}

}  // namespace

void threads() {
  print_heading("Two threads over one (whole commands)");
  print_speed_up("reproduce, 20 replications", [](const std::string& count) {
    return run_afresh({"reproduce", "--replications", "20", "--threads", count});
  });
  for (const auto& [estimator, people] : {std::pair("mrc", 10000), std::pair("lad", 500)}) {
    const std::vector<std::string> command{
        BUNDLESIM_PROGRAM, "estimate", sample_file("design1", people, 1),
        "--estimator",     estimator,  "--threads"};
    print_speed_up(fmt::format("estimate, {}, N = {}, with bootstrap", estimator, people),
                   [&](const std::string& count) {
                     std::vector<std::string> words = command;
                     words.push_back(count);
                     return run_program(words);
                   });
  }
}

void sizes() {
  print_heading("Ten times the paper's largest N (one thread; MRC and MS with 299 draws)");
  for (const std::string estimator : {"mrc", "lad", "pairwise", "ms", "panel lad"}) {
    const bool panel = estimator == "ms" || estimator == "panel lad";
    const std::string design = panel ? "design3" : "design1";
    const std::string name = estimator == "panel lad" ? "lad" : estimator;
    const int n = panel ? 5000 : 1000;
    const auto seconds = [&](int people, int count) {
      std::vector<Sample> samples;
      for (int r = 1; r <= count; ++r) samples.push_back(sample_of(design, people, r));
      return median_seconds(count, [&](int r) { fit_grid(name, samples[r - 1], {{}}); });
    };
    const double small = seconds(n, 15);
    const double large = seconds(10 * n, 3);
    print_figure(estimator + ": growth of time", large / small,
                 fmt::format("{:.3g} s at N = {}", large, 10 * n));
  }
}

void memory() {
  print_heading("Peak memory of run, in MiB (one thread)");
  for (const std::string estimator : {"mrc", "lad", "pairwise"}) {
    print_figure(estimator + ", N = 10,000",
                 peak_of_cell("design1", 10000, '"' + estimator + '"', 1), "");
  }
  for (const std::string estimator : {"ms", "lad"}) {
    print_figure(estimator + ", panel, N = 50,000",
                 peak_of_cell("design3", 50000, '"' + estimator + '"', 1), "");
  }
  const auto peak = [](int replications) {
    return peak_of_cell("design1", 250, R"({"name": "mrc", "bootstrap": 0})", replications);
  };
  const double few = peak(1000);
  print_figure("mrc, N = 250, 20,000 replications", peak(20000),
               fmt::format("{:.0f} with 1,000; both include the report", few));
}

void appendix() {
  print_heading("All twelve tables at full size (two threads)");
  const Finished run = run_afresh({"reproduce", "--threads", "2"});
  const std::size_t end = run.output.rfind(" figures match");
  const std::size_t start = run.output.rfind('\n', end) + 1;
  print_figure("minutes", run.seconds / 60,
               run.output.substr(start, end - start) + " figures match");
}

}  // namespace bundlesim::bench
