#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <future>
#include <iterator>
#include <sstream>

#include "bench/measure.hpp"
#include "bench/parts.hpp"
#include "bench/samples.hpp"

namespace bundlesim::bench {
namespace {

std::vector<double> run_r(const std::string& job, int replication,
                          const std::vector<std::string>& more = {}) {
  std::vector<std::string> words{"Rscript", BASELINE_SCRIPT, job,
                                 sample_file("design1", 1000, replication)};
  words.insert(words.end(), more.begin(), more.end());
  std::istringstream numbers(run_program(words).output);
  return {std::istream_iterator<double>(numbers), {}};
}

double r_seconds(const std::string& job, int samples) {
  std::vector<double> seconds;
  for (int r = 1; r <= samples; ++r) seconds.push_back(run_r(job, r).at(0));
  return median_of(seconds);
}

/// The median over thirty samples.
double our_seconds(const std::string& estimator, const std::vector<Settings>& grid) {
  std::vector<Sample> samples;
  for (int r = 1; r <= 30; ++r) samples.push_back(sample_of("design1", 1000, r));
  return median_seconds(30, [&](int r) { fit_grid(estimator, samples[r - 1], grid); });
}

std::string times(double r, double ours) {
  return fmt::format("R {:.4g} s, ours {:.3g} ms", r, 1000 * ours);
}

}  // namespace

void against_r() {
  print_heading("Times faster than R (CPU time, one thread, Design 1, N = 1000)");
  const double mrc = r_seconds("mrc_deoptim", 3);
  const double point = our_seconds("mrc", {{{"bootstrap", 0.0}}});
  print_figure("MRC, exact fit", mrc / point, times(mrc, point));
  const double draws = our_seconds("mrc", {{}});
  print_figure("MRC with 299 draws", 300 * mrc / draws,
               times(300 * mrc, draws) + "; R is 300 times one fit");
  const double cheap = r_seconds("mrc_optimize", 3);
  print_figure("MRC, exact fit, against R's optimize", cheap / point, times(cheap, point));
  const double lad = r_seconds("lad_deoptim", 1);
  const double ours = our_seconds("lad", {{}});
  print_figure("LAD with its first stage", lad / ours, times(lad, ours));
}

void optimum_against_r() {
  print_heading("LAD's criterion at our estimate less that at DEoptim's (30 samples)");
  std::vector<double> excess(30);
  const auto compare = [&](int first) {
    for (int r = first; r <= 30; r += 2) {
      std::vector<std::string> words{LAD_MODULE, std::to_string(r)};
      const std::vector<Fit> fits = fit_grid("lad", sample_of("design1", 1000, r), {{}});
      for (const Estimate& estimate : fits[0].estimates)
        words.push_back(fmt::format("{}", estimate.value));
      const std::vector<double> criteria = run_r("lad_criteria", r, words);
      excess[r - 1] = criteria.at(1) - criteria.at(0);
    }
  };
  std::future<void> even = std::async(std::launch::async, compare, 2);
  compare(1);
  even.get();
  print_figure("median", median_of(excess),
               fmt::format("ours is lower in {}; from {:.2f} to {:.2f}",
                           std::ranges::count_if(excess, [](double x) { return x < 0; }),
                           std::ranges::min(excess), std::ranges::max(excess)));
}

void grids() {
  print_heading(
      "The paper's 4 x 4 grid of (c1, c2) over one point (one thread, Design 1, N = 1000)");
  for (const double draws : {0.0, 299.0}) {
    std::vector<Settings> grid;
    for (const double c1 : {0.6, 1.0, 1.4, 1.8}) {
      for (const double c2 : {1.6, 2.0, 2.4, 2.8})
        grid.push_back({{"c1", c1}, {"c2", c2}, {"bootstrap", draws}});
    }
    const double one = our_seconds("mrc", {{{"bootstrap", draws}}});
    const double all = our_seconds("mrc", grid);
    print_figure(draws == 0 ? "estimates" : "with 299 draws", all / one,
                 fmt::format("{:.3g} ms, {:.3g} ms", 1000 * all, 1000 * one));
  }
}

}  // namespace bundlesim::bench
