// A design that JSON cannot state, since utility depends on the person's last choice.
#include <algorithm>
#include <array>

#include "plugins/plugin.hpp"

namespace bp = bundlesim::plugin;

struct Habit {
  const char* name = "habit";
  const char* description = "Three periods in which a good chosen last time gains utility";
  bp::Shape shape = {.goods = 2,
                     .periods = 3,
                     .good = {bp::kContinuous, bp::kDiscrete},
                     .bundles = {{0b11, {bp::kContinuous, bp::kContinuous}}}};
  bp::Numbers constants = {{"habit", 0.5}};

  static constexpr double kBeta = 1;
  static constexpr double kGamma = 1;

  bp::Numbers truth(const bp::Numbers& /*constants*/) const {
    return {{"beta", kBeta}, {"gamma", kGamma}};
  }

  void generate(const bp::Numbers& set, bp::Random& random, bp::Sample& sample) const {
    const double habit = set.at("habit");
    for (int person = 0; person < sample.people(); ++person) {
      const double taste = random.normal() / 2;
      std::uint32_t last = 0;
      for (int row = sample.first_row(person); row < sample.first_row(person + 1); ++row) {
        // By choice: nothing, good 1, good 2, both.
        std::array<double, 4> utility{};
        for (int j = 0; j < 2; ++j) {
          const double x1 = sample.x(row, j, 0) = 2 * random.normal();
          const double x2 = sample.x(row, j, 1) = random.uniform() < 0.5;
          utility[1 << j] = x1 + kBeta * x2 + taste + habit * ((last >> j) & 1) + random.normal();
        }
        const double w1 = sample.x(row, 2, 0) = 2 * random.normal();
        const double w2 = sample.x(row, 2, 1) = random.normal();
        utility[3] = utility[1] + utility[2] + random.uniform() * (w1 + kGamma * w2);
        last = sample.choice(row) = std::ranges::max_element(utility) - utility.begin();
      }
    }
  }
};

BUNDLESIM_PLUGIN(Habit)
