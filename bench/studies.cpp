#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "bench/measure.hpp"
#include "bench/parts.hpp"

namespace bundlesim::bench {
namespace {

/// Beta as a ratio of slopes: at next to no cost, and by `lm`, which takes most of either's time.
constexpr std::pair<const char*, const char*> kCheapEstimators[] = {
    {"cov", R"(fit <- function(data, options) {
  slope <- function(x) cov(x, data$d1) / var(x)
  c(beta = slope(data$x1_2) / slope(data$x1_1))
}
)"},
    {"lm", R"(fit <- function(data, options) {
  slopes <- coef(lm(d1 ~ x1_1 + x1_2, data))
  c(beta = slopes[[3]] / slopes[[2]])
}
)"}};

/// Design 1 and the estimator `fit`, as a user of SimDesign would write them.
constexpr const char* kSimDesignStudy = R"(library(SimDesign)
generate <- function(condition, fixed_objects) {
  n <- condition$N
  x1_1 <- rlogis(n); x1_2 <- rbinom(n, 1, 1 / 3); x2_1 <- rlogis(n); x2_2 <- rbinom(n, 1, 1 / 3)
  w_1 <- rlogis(n); w_2 <- rnorm(n); s_1 <- rnorm(n)
  u1 <- x1_1 + x1_2 + s_1 + rnorm(n); u2 <- x2_1 + x2_2 + s_1 + rnorm(n)
  best <- max.col(cbind(0, u1, u2, u1 + u2 + rbeta(n, 2, 2) * (w_1 + w_2)), "first") - 1
  data.frame(d1 = best %% 2, d2 = best %/% 2, x1_1, x1_2, x2_1, x2_2, w_1, w_2, s_1)
}
analyse <- function(condition, dat, fixed_objects) fit(dat, list())
summarise <- function(condition, results, fixed_objects) {
  c(bias = bias(results, 1), RMSE = RMSE(results, 1))
}
runSimulation(createDesign(N = 1000), as.integer(commandArgs(TRUE)), generate, analyse, summarise,
              verbose = FALSE, save = FALSE)
)";

std::string scratch_file(const std::string& name, const std::string& text) {
  std::string path = scratch_folder() / name;
  std::ofstream(path) << text;
  return path;
}

/// Writes a study of one experiment on Design 1, which has these further keys.
std::string study_file(const std::string& name, int replications, const std::string& keys) {
  return scratch_file(
      name, fmt::format(R"({{"replications": {}, "experiments": {{"design": "design1", {}}}}})",
                        replications, keys));
}

std::string rscript() {
  const char* chosen = std::getenv("BUNDLESIM_RSCRIPT");
  return chosen != nullptr ? chosen : "Rscript";
}

/// `count` values from 0.5 up to 1, as a list in JSON.
std::string sweep_of(int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = 0.5 + 0.5 * i / count;
  return fmt::format("[{:.4f}]", fmt::join(values, ", "));
}

double seconds_to_run(const std::string& program, const std::string& study,
                      const std::string& out) {
  return run_without_avx512({program, "run", study, "--threads", "1", "--out", out}).cpu_seconds;
}

/// The peak memory of a session that reads every estimate, with the package that is in `source`.
double peak_of_frame(bool in_r, const std::string& program, const std::filesystem::path& source,
                     const std::string& results) {
  const std::string command = "BUNDLESIM=" + program;
  if (in_r) {
    const std::string library = scratch_folder();
    run_program(
        {"R", "CMD", "INSTALL", "--no-docs", "--library=" + library, source / "bindings/r"});
    const char* code =
        "a <- commandArgs(TRUE); library(bundlesim, lib.loc = a[1]); "
        "stopifnot(nrow(read_results(a[2])$replications) > 0)";
    return run_program({"env", command, "Rscript", "-e", code, library, results}).peak_mib;
  }
  const auto with = [&](const char* python) {
    const char* code =
        "import sys, bundlesim; assert len(bundlesim.read_results(sys.argv[1]).replications)";
    const std::string path = "PYTHONPATH=" + (source / "bindings/python/src").string();
    return run_program({"env", command, path, python, "-B", "-c", code, results}).peak_mib;
  };
  try {
    return with("python3");
  } catch (const std::runtime_error&) {
    return with("/usr/bin/python3");
  }
}

/// Infinite if it is not installed.
double seconds_of_simdesign(const std::string& estimator, int replications) try {
  const std::string peer = scratch_file("peer.R", estimator + kSimDesignStudy);
  return run_program({"env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", rscript(), peer,
                      std::to_string(replications)})
      .cpu_seconds;
} catch (const std::runtime_error&) {
  return HUGE_VAL;
}

void time_r_estimator(const Rivals& rivals, const char* name, const char* estimator) {
  constexpr int kTurns = 3;  // The least time counts, since a machine's speed drifts.
  const int replications = rivals.sized(1000);
  scratch_file("ratio.R", estimator);
  const std::string study = study_file(
      "ratio.json", replications,
      R"("n": 1000, "estimators": {"name": "ratio", "script": "ratio.R", "estimates": "beta"})");
  double before = HUGE_VAL;
  double now = HUGE_VAL;
  double theirs = HUGE_VAL;
  for (int turn = 0; turn < kTurns; ++turn) {
    const std::string out = fmt::format("{}.{}{}", study, name, turn);
    before = std::min(before, seconds_to_run(rivals.earlier, study, out + "a.h5"));
    now = std::min(now, seconds_to_run(rivals.today, study, out + "b.h5"));
    theirs = std::min(theirs, seconds_of_simdesign(estimator, replications));
  }
  print_figure(fmt::format("{} in R, N = 1000, {} samples", name, replications), before / now,
               fmt::format("{:.2f} s against {:.2f} s", now, before));
  if (std::isinf(theirs)) {
    return fmt::print("    {} has no SimDesign; BUNDLESIM_RSCRIPT can name another\n", rscript());
  }
  print_figure("  against SimDesign", theirs / now, fmt::format("which takes {:.2f} s", theirs));
}

}  // namespace

void r_estimator_against(const Rivals& rivals) {
  for (const auto& [name, estimator] : kCheapEstimators) time_r_estimator(rivals, name, estimator);
}

void frames_against(const Rivals& rivals) {
  constexpr int kLevels = 70;
  const int replications = rivals.sized(2000);
  const std::string study =
      study_file("frames.json", replications,
                 fmt::format(R"("n": 100, "estimators": {{"name": "logit", "level": {}}})",
                             sweep_of(kLevels)));
  seconds_to_run(rivals.earlier, study, study + "a.h5");
  const auto source = std::filesystem::path(rivals.earlier).parent_path().parent_path();
  for (const bool in_r : {true, false}) {
    const std::string what = fmt::format("memory of {} fits' frame in {}", kLevels * replications,
                                         in_r ? "R" : "Python");
    try {
      const double before = peak_of_frame(in_r, rivals.earlier, source, study + "a.h5");
      const double now = peak_of_frame(in_r, rivals.today, SOURCE_FOLDER, study + "a.h5");
      print_figure(what, before / now, fmt::format("{:.0f} MiB against {:.0f} MiB", now, before));
    } catch (const std::runtime_error& error) {
      fmt::print("  {}: not measured, since {}\n", what, error.what());
    }
  }
}

void finished_run_against(const Rivals& rivals) {
  const int values = rivals.sized(200);
  const std::string study =
      study_file("sweep.json", 10,
                 fmt::format(R"("n": 100, "constants": {{"eta_scale": {}}}, "estimators": "logit")",
                             sweep_of(values)));
  const auto second_run = [&](const std::string& program, const std::string& out) {
    seconds_to_run(program, study, out);
    return seconds_to_run(program, study, out);
  };
  const double before = second_run(rivals.earlier, study + "a.h5");
  const double now = second_run(rivals.today, study + "b.h5");
  print_figure(fmt::format("a finished run, {} values of a constant", values), before / now,
               fmt::format("{:.2f} s against {:.2f} s", now, before));
}

}  // namespace bundlesim::bench
