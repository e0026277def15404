// What version 2 of the interface adds: extra columns, named true values, quantities and tests.
#include <cmath>

#include "plugins/plugin.hpp"

namespace bp = bundlesim::plugin;

struct Costs {
  const char* name = "costs";
  const char* description = "";
  bp::Shape shape{.good = {bp::kContinuous, bp::kContinuous}, .extra = {"spare", "cost"}};
  bp::Numbers constants = {{"level", 2}};

  bp::Numbers truth(const bp::Numbers& set) const {
    return {{"beta", 1}, {"mean_cost", set.at("level")}};
  }
  void generate(const bp::Numbers& set, bp::Random& random, bp::Sample& sample) const {
    for (int row = 0; row < sample.rows(); ++row) {
      sample.extra("spare")[row] = row;
      sample.extra("cost")[row] = set.at("level") + random.normal();
      sample.choice(row) = 0;
      for (int j = 0; j < 2; ++j) {
        const double first = sample.x(row, j, 0) = random.normal();
        const double second = sample.x(row, j, 1) = random.normal();
        if (first + second > random.normal()) sample.choice(row) |= 1U << j;
      }
    }
  }
};

struct Average {
  const char* name = "average";
  const char* description = "";
  std::vector<bp::Option> options = {bp::flag_option("of_cost", true, ""),
                                     bp::number_option("p", 0.25, -1, 2, "")};
  std::vector<bp::Reported> quantities = {bp::named_value("mean_cost", "the mean & no more"),
                                          bp::named_test("fixed")};

  bool estimates(const bp::Numbers&, const bp::Model&, const bp::Parameter&) const { return false; }
  bp::Fit fit(const bp::Numbers& set, bp::Random&, const bp::Sample& sample) const {
    double sum = 0;
    for (int row = 0; row < sample.rows(); ++row) {
      sum += set.at("of_cost") != 0 ? sample.extra("cost")[row] : sample.choice(row) & 1U;
    }
    const bp::Estimate mean{.value = sum / sample.rows(),
                            .standard_error = 1 / std::sqrt(sample.rows())};
    return {.estimates = {{"mean_cost", mean}, {"fixed", {.p_value = set.at("p")}}}};
  }
};

BUNDLESIM_PLUGIN(Costs, Average)
