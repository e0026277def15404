#include "applied/fitting/scaling.hpp"

#include <rapidcheck.h>

#include <cmath>

#include "applied/fitting/people.hpp"
#include "model/random.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

/// Prices in cents, a count, a continuous bundle covariate and an income.
Sample survey(std::uint64_t seed, int periods = 1) {
  Layout layout;
  layout.periods = periods;
  layout.indices = {{1, {{"p1"}, {"k1"}}}, {2, {{"p2"}, {"k2"}}}, {3, {{"w1"}, {"w2"}}}};
  layout.common = {{"income"}};
  Sample sample = blank_sample(layout, 60);
  Stream stream(seed, "survey", 60, 1);
  for (int row = 0; row < sample.rows(); ++row) {
    for (int j = 0; j < 2; ++j) {
      sample.x[j].row(row) << 20 + static_cast<double>(stream.below(5000)) / 100, stream.below(4);
    }
    sample.x[2].row(row) << stream.uniform(), 1e-4 * stream.uniform();
    sample.common(row, 0) = 499.5 * static_cast<double>(stream.below(200));
    sample.choice[row] = stream.below(4);
  }
  return sample;
}

TEST_CASE("coefficients in the user's units give the same index differences") {
  CHECK(rc::check([](std::uint64_t seed) {
    const Sample raw = survey(seed);
    Sample standard = raw;
    const Scales scales = standardise(standard);
    for (const Parameter& p : parameters_of(raw.layout)) {
      // With a coefficient of 1, this is the regressor's worth in units of the normalised one.
      const auto worth = [&](const Sample& s) {
        const Eigen::MatrixXd& block = p.common ? s.common : s.x[p.index];
        return std::pair(block.col(p.column).maxCoeff() - block.col(p.column).minCoeff(),
                         s.x[p.index].col(0).maxCoeff() - s.x[p.index].col(0).minCoeff());
      };
      const double in_raw =
          scales.coefficient_factor(raw.layout, p) * worth(raw).first / worth(raw).second;
      RC_ASSERT(std::abs(in_raw * worth(standard).second / worth(standard).first - 1) < 1e-8);
    }
    const Eigen::ArrayXd income = standard.common.col(0);
    RC_ASSERT(std::abs((income - income.mean()).square().mean() - 1) < 1e-5);
  }));
}

TEST_CASE("a change of units leaves the standardised columns the same to the bit") {
  CHECK(rc::check([](std::uint64_t seed) {
    const double unit = *rc::gen::element(1000.0, 0.001, 1.37, 1e-9);
    Sample first = survey(seed);
    Sample second = first;
    second.common *= unit;
    for (int j = 0; j < 2; ++j) second.x[j].col(0) *= unit;
    standardise(first);
    standardise(second);
    RC_ASSERT((first.common == second.common && first.x == second.x));
  }));
}

TEST_CASE("the canonical order forgets the order of the file") {
  CHECK(rc::check([](std::uint64_t seed, bool panel) {
    const Sample sample = survey(seed, panel ? 3 : 1);
    std::vector<int> people(sample.people());
    for (int i = 0; i < sample.people(); ++i) people[i] = (7 * i + 3) % sample.people();
    const Sample a = in_canonical_order(sample);
    const Sample b = in_canonical_order(select_people(sample, people));
    RC_ASSERT((a.x == b.x && a.common == b.common && a.choice == b.choice));
    RC_ASSERT(a.common.sum() == sample.common.sum());
  }));
}

}  // namespace
}  // namespace bundlesim
