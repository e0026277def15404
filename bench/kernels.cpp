#include <fmt/format.h>

#include <algorithm>

#include "bench/measure.hpp"
#include "bench/parts.hpp"
#include "bench/peak.hpp"
#include "bench/samples.hpp"
#include "estimators/first_stage/backprop.hpp"
#include "estimators/inference/resamples.hpp"
#include "estimators/lad/criterion.hpp"
#include "estimators/matching/sweep.hpp"

namespace bundlesim::bench {
namespace {

/// For each row, in one epoch of the paper's network.
double network_seconds() {
  Network network({14, 3, 3, 1});
  std::ranges::fill(network.weights, 0.1F);
  const Chunks inputs(5000, 14);
  const Chunks targets(5000, 1);
  std::vector<float> gradient(network.weights.size());
  return median_seconds(2000,
                        [&](int) { network_gradient(network, inputs, targets, gradient.data()); }) /
         5000;
}

/// For each pair and point, with the making of the pairs.
double lad_seconds() {
  const LadCriterion criterion(sample_of("design1", 1000, 1), Eigen::MatrixXd::Zero(1000, 4), {});
  const std::vector<Point> points(40, Point(4, 1.0));
  return median_seconds(20, [&](int) { criterion.losses().losses(points); }) / 40 /
         static_cast<double>(criterion.losses().pairs());
}

/// For each jump and draw, in MRC's second step.
double sweep_seconds() {
  constexpr int kDraws = 304;
  const Resamples resamples(Stream(1, "benchmark", 0, 0), 1000, kDraws);
  const Sweep sweep{kDraws, {}, {1, 1}, std::vector(2 * kDraws, 1.0F), {1, -0.5F}, 4};
  const std::vector gaps(4, 0.5F);
  std::vector<SweepJump> jumps(10000);
  for (int i = 0; i < 10000; ++i)
    jumps[i] = {resamples.counts(i * 379 % 1000), resamples.counts(i * 613 % 1000), 1, false,
                gaps.data()};
  const Aligned<float> out = make_aligned<float>(2 * kDraws);
  return median_seconds(50,
                        [&](int) { sweep_draws(sweep, jumps, out.get(), out.get() + kDraws); }) /
         10000 / kDraws;
}

}  // namespace

void kernels() {
  double count = 0;
  const double seconds = median_seconds(9, [&](int) { count = multiply_add_burst(); });
  const double peak = count / seconds;
  print_heading(
      fmt::format("Hottest kernels, in percent of one core's {:.0f} billion multiply-adds a second",
                  peak / 1e9));
  const auto print = [&](const std::string& what, int operations, double each,
                         const std::string& item) {
    print_figure(
        what, 100 * operations / each / peak,
        fmt::format("{:.3g} ns and {} multiplications for each {}", 1e9 * each, operations, item));
  };
  // Forward 54, six logistic units 30, residual 1, backward 24, gradient 61.
  print("network gradient", 170, network_seconds(), "row");
  print("LAD criterion", 5, lad_seconds(), "pair and point");
  print("bootstrap sweep of gamma", 16, sweep_seconds(), "jump and draw");
}

}  // namespace bundlesim::bench
