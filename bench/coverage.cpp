#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/parts.hpp"
#include "bench/random_design.hpp"
#include "designs/load.hpp"
#include "estimators/numeric/parallel.hpp"
#include "estimators/pairwise/pairwise.hpp"
#include "model/sample.hpp"

namespace bundlesim::bench {
namespace {

/// Shares of the samples. The last two are those of the worst coefficient.
struct Reliability {
  double failed = 0;
  double warned = 0;
  double missed = 0;
  double missed_in_silence = 0;
};

Reliability reliability_on(const Design& design, int people, int samples) {
  const auto estimator = make_pairwise();
  const Options options = Options(estimator->options()).set("rho_b", true);
  std::vector<Fit> fits(samples);
  in_parallel(0, samples, [&](int r) {
    const Stream stream(1, design.name(), people, r + 1);
    fits[r] = estimator->fit({design.generate(people, stream), {&options, 1}, stream}).at(0);
  });
  const auto share = [&](const auto& holds) {
    return static_cast<double>(std::ranges::count_if(fits, holds)) / samples;
  };
  Reliability result{share([](const Fit& fit) { return !fit.ok(); }),
                     share([](const Fit& fit) { return !fit.warnings.empty(); })};
  const std::vector<Quantity> quantities = estimator->quantities(design.layout(), options);
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    const double truth = design.truth().at(quantities[q].name);
    const auto misses = [&](const Fit& fit) {
      return fit.ok() && !(fit.estimates[q].lower <= truth && truth <= fit.estimates[q].upper);
    };
    const double silent =
        share([&](const Fit& fit) { return misses(fit) && fit.warnings.empty(); });
    result.missed = std::max(result.missed, share(misses));
    result.missed_in_silence = std::max(result.missed_in_silence, silent);
  }
  return result;
}

}  // namespace

void coverage(const std::vector<std::string>& words) {
  // The settings were chosen on seeds below these.
  std::vector numbers{3001, 60, 300};
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i >= numbers.size() || words[i].size() > 9 || words[i].empty() ||
        words[i].find_first_not_of("0123456789") != std::string::npos) {
      throw std::invalid_argument("coverage takes up to three whole numbers, not " + words[i]);
    }
    numbers[i] = std::stoi(words[i]);
  }
  const int first = numbers[0];
  const int samples = numbers[2];
  if (samples == 0) return fmt::print("{}\n", random_design(first).definition);

  constexpr double kTolerable = 0.1;
  int silent = 0;
  int smooth = 0;
  int noisy = 0;
  fmt::print("Shares of {} samples, by pairwise with rho_b, for the worst 95% interval\n", samples);
  fmt::print(" Seed      N  Failed  Warned  Missed  Missed in silence\n");
  for (int seed = first; seed < first + numbers[1]; ++seed) {
    const RandomDesign random = random_design(seed);
    const auto design = read_design_file(JsonNode::parse(random.definition, "random design"),
                                         Registry<Design>("design"));
    const Reliability r = reliability_on(*design, random.people, samples);
    fmt::print("{:5} {:6} {:7.3f} {:7.3f} {:7.3f} {:7.3f}  {}\n", seed, random.people, r.failed,
               r.warned, r.missed, r.missed_in_silence, design->description());
    std::fflush(stdout);
    silent += r.missed_in_silence > kTolerable ? 1 : 0;
    smooth += random.smooth ? 1 : 0;
    noisy += random.smooth && r.warned >= kTolerable ? 1 : 0;
  }
  fmt::print("Missed in silence in over 10% of samples: {} of {} designs\n", silent, numbers[1]);
  fmt::print("Warned in 10% or more: {} of the {} with smooth prices and no hidden rho_b\n", noisy,
             smooth);
}

}  // namespace bundlesim::bench
