#include <algorithm>
#include <cmath>

#include "estimators/logit/likelihood.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {

TEST_CASE("With constants alone the logit returns the log odds and their known variance") {
  Sample sample = random_sample({.people = 100}, 16);
  for (int row = 0; row < 100; ++row)
    sample.choice[row] = row < 10 ? 0 : row < 30 ? 1 : row < 60 ? 2 : 3;
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(100);
  const std::optional<LogitMaximum> found =
      maximise_logit(sample, {{0, 1, ones}, {1, 2, ones}, {2, 3, ones}}, 3);
  REQUIRE(found);
  CHECK(found->coefficients[0] == Approx(std::log(2)));
  CHECK(found->coefficients[2] == Approx(std::log(10.0 * 40 / (20 * 30))));
  CHECK(found->covariance(2, 2) == Approx(1.0 / 10 + 1.0 / 20 + 1.0 / 30 + 1.0 / 40));
}

TEST_CASE("On its own model the logit's errors are standard normal") {
  const Shape shape = GENERATE(Shape{.people = 500, .gumbel = true},
                               Shape{.people = 200, .periods = 3, .gumbel = true});
  double sum = 0;
  double squares = 0;
  const int samples = 60;
  for (int seed = 0; seed < samples; ++seed) {
    const Fit fit = fit_one("logit", random_sample(shape, seed), {{"rho_b", true}});
    REQUIRE(fit.estimates.size() == 5);
    for (std::size_t k = 0; k < 5; ++k) {
      const Estimate& estimate = fit.estimates[k];
      const double z = (estimate.value - (k < 4 ? 1 : 0)) / estimate.standard_error;
      sum += z;
      squares += z * z;
      CHECK(estimate.upper - estimate.value == Approx(1.959964 * estimate.standard_error));
    }
  }
  CHECK(std::abs(sum / (5 * samples)) < 0.25);
  CHECK(squares / (5 * samples) == Approx(1).margin(0.3));
}

TEST_CASE("The logit says why it has no estimate") {
  Sample sample = random_sample({.people = 300, .common = 2, .gumbel = true}, 17);
  std::string reason;
  SECTION("collinear") {
    sample.common.col(1) = 2 * sample.common.col(0);
    reason = "collinear";
  }
  SECTION("separated") {
    for (int row = 0; row < sample.rows(); ++row)
      sample.common(row, 1) = (sample.choice[row] & 1) * (1 + row % 2);
    reason = "predict a choice perfectly";
  }
  SECTION("a choice that nobody makes") {
    std::ranges::replace(sample.choice, 3U, 0U);
    reason = "nobody chose the goods 12";
  }
  SECTION("a price") {
    sample.x[2].col(0) *= -1;
    reason = "w_1 is negative";
  }
  CHECK_THAT(fit_one("logit", sample).failure, ContainsSubstring(reason));
}

}  // namespace bundlesim::testing
