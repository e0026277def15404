#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "estimators/probit/probability.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// The unknowns are those of `probit_probability`.
GoodSet drawn_probit_choice(const Eigen::Vector4d& unknowns, Stream& stream) {
  const double length = std::sqrt(-2 * std::log(stream.uniform()));
  const double angle = 2 * std::acos(-1) * stream.uniform();
  const double first = unknowns[1] + length * std::cos(angle);
  const double second = unknowns[2] + length * std::cos(angle - std::acos(std::tanh(unknowns[0])));
  const std::array utility{0.0, first, second, first + second + unknowns[3]};
  return static_cast<GoodSet>(std::ranges::max_element(utility) - utility.begin());
}

/// Every slope is `strength`, the interaction is −0.5 and the correlation 0.4.
Sample probit_sample(int people, std::uint64_t seed, double strength = 1) {
  Sample sample = random_sample({.people = people, .bundle_width = 0}, seed);
  Stream stream(seed, "probit", people, 0);
  for (int row = 0; row < people; ++row) {
    const auto index = [&](int j) {
      return strength * (sample.x[j].row(row).sum() + sample.common(row, 0));
    };
    sample.choice[row] = drawn_probit_choice({std::atanh(0.4), index(0), index(1), -0.5}, stream);
  }
  return sample;
}

}  // namespace

TEST_CASE("The probit's probabilities are the simulated shares, with the right derivatives") {
  const Eigen::Vector4d at =
      GENERATE(Eigen::Vector4d(0.6, 0.3, -0.5, 0.8), Eigen::Vector4d(-0.9, 0, 0, -1.2),
               Eigen::Vector4d(1.2, 1, 0.2, -0.4), Eigen::Vector4d(-0.3, -1.5, 0, 2));
  constexpr int kDraws = 200000;
  Stream stream(1, "shares", 0, 0);
  std::array<double, 4> shares{};
  for (int draw = 0; draw < kDraws; ++draw) shares[drawn_probit_choice(at, stream)] += 1.0 / kDraws;
  double total = 0;
  for (GoodSet choice = 0; choice < 4; ++choice) {
    const Expansion p = probit_probability(choice, at);
    total += p.value;
    CHECK(shares[choice] ==
          Approx(p.value).margin(4 * std::sqrt(p.value * (1 - p.value) / kDraws)));
    for (int k = 0; k < 4; ++k) {
      const Expansion up = probit_probability(choice, at + 1e-5 * Eigen::Vector4d::Unit(k));
      const Expansion down = probit_probability(choice, at - 1e-5 * Eigen::Vector4d::Unit(k));
      CHECK(p.gradient[k] == Approx((up.value - down.value) / 2e-5).margin(1e-8));
      CHECK((p.hessian.col(k) - (up.gradient - down.gradient) / 2e-5).norm() < 1e-7);
    }
  }
  CHECK(total == Approx(1).epsilon(1e-12));
}

TEST_CASE("On its own model the probit's errors are standard normal") {
  // beta, rho1, rho2, alpha1, alpha2, alphab, corr
  const std::array truth{1.0, 1.0, 1.0, 0.0, 0.0, -0.5, 0.4};
  constexpr int kSamples = 50;
  std::array<double, truth.size()> sums{};
  double squares = 0;
  for (int seed = 0; seed < kSamples; ++seed) {
    const Fit fit = fit_one("probit", probit_sample(1000, seed), {{"constants", true}});
    REQUIRE(fit.estimates.size() == truth.size());
    for (std::size_t k = 0; k < truth.size(); ++k) {
      const double z = (fit.estimates[k].value - truth[k]) / fit.estimates[k].standard_error;
      sums[k] += z;
      squares += z * z;
    }
  }
  for (const double sum : sums) CHECK(std::abs(sum) < 4 * std::sqrt(kSamples));
  CHECK(squares / (kSamples * truth.size()) == Approx(1).margin(0.3));
}

TEST_CASE("In the probit whole weights are repeated people, and copies in a cluster add nothing") {
  Sample sample = probit_sample(300, 1);
  Sample repeated = sample;
  std::vector<int> people;
  for (int i = 0; i < sample.people(); ++i) {
    sample.weights.push_back(1 + i % 3);
    people.insert(people.end(), 1 + i % 3, i);
    repeated.clusters.push_back(i);
  }
  const Estimate weighted = fit_one("probit", sample).estimates.at(3);
  const Estimate copied = fit_one("probit", select_people(repeated, people)).estimates.at(3);
  CHECK(copied.value == Approx(weighted.value));
  CHECK(copied.standard_error == Approx(weighted.standard_error * std::sqrt(300 / 299.0)));
}

TEST_CASE("The probit says when regressors are too weak to tell an interaction from tastes") {
  int said = 0;
  for (int seed = 0; seed < 10; ++seed) {
    const Fit weak = fit_one("probit", probit_sample(300, seed, 0.1));
    const std::string text =
        std::accumulate(weak.warnings.begin(), weak.warnings.end(), weak.failure);
    said += text.find("tell the interaction from correlated tastes") != std::string::npos ? 1 : 0;
  }
  CHECK(said >= 9);
  CHECK(fit_one("probit", probit_sample(2000, 1)).warnings.empty());
}

}  // namespace bundlesim::testing
