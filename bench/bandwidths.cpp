#include <fmt/format.h>

#include "bench/measure.hpp"
#include "bench/parts.hpp"
#include "bench/samples.hpp"

namespace bundlesim::bench {
namespace {

/// The two grids take turns on each sample, since a shared machine's speed drifts.
void print_cost_ratio(const std::string& what, const std::string& estimator,
                      const std::vector<Settings>& grid, const std::vector<Settings>& base) {
  constexpr int kSamples = 9;
  const bool panel = estimator == "ms";
  std::vector<double> ratios;
  std::vector<double> bases;
  for (int r = 1; r <= kSamples; ++r) {
    const Sample sample = sample_of(panel ? "design3" : "design1", panel ? 5000 : 1000, r);
    bases.push_back(median_seconds(1, [&](int) { fit_grid(estimator, sample, base); }));
    ratios.push_back(median_seconds(1, [&](int) { fit_grid(estimator, sample, grid); }) /
                     bases.back());
  }
  print_figure(estimator + ", " + what, median_of(ratios),
               fmt::format("times {:.3g} ms", 1000 * median_of(bases)));
}

}  // namespace

void bandwidths() {
  print_heading("A kernel's cost over the Gaussian's (the paper's largest N, default draws)");
  for (const std::string estimator : {"mrc", "ms", "lad"}) {
    for (const std::string kernel : {"epanechnikov", "biweight", "triweight"})
      print_cost_ratio(kernel, estimator, {{{"kernel", kernel}}}, {{}});
  }
  print_heading("Choosing both constants, over the grid of candidates with the same 96 draws");
  for (const bool panel : {false, true}) {
    const auto at = [&](const Value& c) -> Settings {
      return {{panel ? "c3" : "c1", c}, {panel ? "c3_gamma" : "c2", c}, {"bootstrap", 96.0}};
    };
    std::vector<Settings> grid;
    for (const double c : {0.7, 1.0, 1.4, 2.0, 2.8, 4.0, 5.6, 8.0, 11.0}) grid.push_back(at(c));
    print_cost_ratio("choose", panel ? "ms" : "mrc", {at(std::string("choose"))}, grid);
  }
}

}  // namespace bundlesim::bench
