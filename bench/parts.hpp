#pragma once

#include <algorithm>
#include <string>
#include <vector>

/// Each part of the benchmark prints its figures.
namespace bundlesim::bench {

/// The words are COMMIT [--samples COUNT] [--size PERCENT] [JOB...]. Throws std::invalid_argument
/// on others.
void against_commit(std::vector<std::string> words);

/// The two commands that a job of `against_commit` compares.
struct Rivals {
  std::string earlier;
  std::string today;
  int percent = 100;

  /// A job's full size, such as its rows, as --size scales it.
  int sized(int full) const { return std::max(2, static_cast<int>(full / 100.0 * percent)); }
};

void logit_against(const Rivals& rivals);
void recommended_against(const Rivals& rivals);
void million_people(const Rivals& rivals);
void long_panel_against(const Rivals& rivals);
void r_estimator_against(const Rivals& rivals);
void frames_against(const Rivals& rivals);
void finished_run_against(const Rivals& rivals);

/// `pairwise`'s intervals on random designs. The words are [FIRST_SEED [DESIGNS [SAMPLES]]]. With
/// 0 samples it prints the first design.
void coverage(const std::vector<std::string>& words);

void against_r();
void optimum_against_r();
void grids();
void bandwidths();
void kernels();
void threads();
void sizes();
void memory();
void appendix();
void script_overhead();

}  // namespace bundlesim::bench
