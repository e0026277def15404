#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <stdexcept>

#include "bench/measure.hpp"
#include "bench/parts.hpp"

namespace bundlesim::bench {
namespace {

/// The same logit, by Newton's method, as a user of NumPy would write it.
constexpr const char* kNumpyLogit = R"(import sys, numpy as np
d = np.genfromtxt(sys.argv[1], delimiter=",", names=True, max_rows=2).dtype.names
d = dict(zip(d, np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T))
o = np.ones_like(d["s_1"]); z = 0 * o
a = np.c_[d["x1_1"], d["x1_2"], z, z, d["s_1"], z, o, z, z]
b = np.c_[d["x2_1"], d["x2_2"], z, z, z, d["s_1"], z, o, z]
X = np.stack([0 * a, a, b, a + b + np.c_[z, z, d["w_1"], d["w_2"], z, z, z, z, o]], 1)
chosen = X[np.arange(len(o)), (d["d1"] + 2 * d["d2"]).astype(int)].sum(0)
t, step = np.zeros(9), 1
while np.abs(step).max() > 1e-8:
    p = np.exp(X @ t); p /= p.sum(1, keepdims=True); m = np.einsum("nc,nck->nk", p, X)
    hessian = (X * p[..., None]).reshape(-1, 9).T @ X.reshape(-1, 9) - m.T @ m
    step = np.linalg.solve(hessian, chosen - m.sum(0)); t += step
print(t[1] / t[0])
)";

Finished estimate_with(const std::string& program, const std::string& file,
                       std::vector<std::string> flags) {
  flags.insert(flags.begin(), {program, "estimate", file, "--threads", "1", "--format", "json"});
  return run_without_avx512(flags);
}

double beta_in(const Finished& run) {
  const std::string key = "\"beta\":";
  return std::stod(run.output.substr(run.output.find(key) + key.size()));
}

void print_estimates(const std::string& what, const Finished& before, const Finished& now) {
  print_figure(what, before.cpu_seconds / now.cpu_seconds,
               fmt::format("{:.3g} s against {:.3g} s; beta {:.4f} against {:.4f}", now.cpu_seconds,
                           before.cpu_seconds, beta_in(now), beta_in(before)));
}

/// The peak memory of a run of `pairwise` on one long panel.
double long_panel_peak(const std::string& program, int people, int periods) {
  static int runs = 0;
  const std::string study = scratch_folder() / fmt::format("panel-{}.json", ++runs);
  std::ofstream(study) << fmt::format(
      R"({{"replications": 1, "experiments": {{"n": {}, "estimators": "pairwise",
      "design": {{"name": "long", "extends": "design3", "periods": {}}}}}}})",
      people, periods);
  return run_without_avx512({program, "run", study, "--threads", "1", "--out", study + ".h5"})
      .peak_mib;
}

}  // namespace

void logit_against(const Rivals& rivals) {
  const int people = rivals.sized(500'000);
  const std::string file = sample_file("design1", people, 1);
  const Finished now = estimate_with(rivals.today, file, {"--estimator", "logit"});
  print_estimates(fmt::format("estimate by logit, {} rows", people),
                  estimate_with(rivals.earlier, file, {"--estimator", "logit"}), now);
  for (const std::string python : {"python3", "/usr/bin/python3"}) try {
      const Finished peer = run_without_avx512(
          {"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", python, "-c", kNumpyLogit, file});
      return print_figure(
          "  against NumPy", peer.cpu_seconds / now.cpu_seconds,
          fmt::format("{:.3g} s; beta {:.4f}", peer.cpu_seconds, std::stod(peer.output)));
    } catch (const std::runtime_error&) {  // This Python has no NumPy.
    }
  fmt::print("    NumPy is not installed, or failed\n");
}

void recommended_against(const Rivals& rivals) {
  const int people = rivals.sized(100'000);
  const std::string file = sample_file("design1", people, 1);
  print_estimates(fmt::format("estimate --recommended, {} people", people),
                  estimate_with(rivals.earlier, file, {"--recommended"}),
                  estimate_with(rivals.today, file, {"--recommended"}));
}

void million_people(const Rivals& rivals) {
  const int people = rivals.sized(100'000);
  const auto run = [&](int count) {
    return estimate_with(rivals.today, sample_file("design1", count, 1), {"--recommended"});
  };
  const Finished small = run(people);
  const Finished large = run(10 * people);
  print_figure(fmt::format("today's time for {} over {}", 10 * people, people),
               large.cpu_seconds / small.cpu_seconds,
               fmt::format("{:.3g} s, in {:.0f} MiB", large.cpu_seconds, large.peak_mib));
}

void long_panel_against(const Rivals& rivals) {
  const int people = rivals.sized(500);
  const double before = long_panel_peak(rivals.earlier, people, 100);
  const double now = long_panel_peak(rivals.today, people, 100);
  print_figure(fmt::format("pairwise's memory, {} people, 100 periods", people), before / now,
               fmt::format("{:.0f} MiB against {:.0f}; {:.0f} MiB at 50 periods", now, before,
                           long_panel_peak(rivals.today, people, 50)));
}

}  // namespace bundlesim::bench
