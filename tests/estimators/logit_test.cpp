#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {

TEST_CASE("With constants alone the logit returns the log odds and their known covariance") {
  Sample sample =
      random_sample({.people = 100, .good_width = 0, .bundle_width = 0, .common = 0}, 16);
  for (int row = 0; row < 100; ++row)
    sample.choice[row] = row < 10 ? 0 : row < 30 ? 1 : row < 60 ? 2 : 3;
  const Fit fit = fit_one("logit", sample, {{"constants", true}}, true);
  REQUIRE(fit.estimates.size() == 3);
  CHECK(fit.estimates[0].value == Approx(std::log(2)));
  CHECK(fit.estimates[2].value == Approx(std::log(10.0 * 40 / (20 * 30))));
  CHECK(fit.covariance[8] == Approx(1.0 / 10 + 1.0 / 20 + 1.0 / 30 + 1.0 / 40));
  CHECK(fit.covariance[1] == Approx(1.0 / 10));
}

TEST_CASE("The constants are for regressors at zero, in units of the goods' first covariate") {
  Sample sample = random_sample({.people = 400, .gumbel = true}, 3);
  const Fit before = fit_one("logit", sample, {{"constants", true}}, true);
  for (int j = 0; j < 2; ++j) sample.x[j].col(0) *= 10;
  sample.common.array() += 5;
  const Fit after = fit_one("logit", sample, {{"constants", true}});
  // beta, gamma, rho1, rho2, alpha1, alpha2, alphab
  const auto covariance = [&](int k, int l) { return before.covariance[7 * k + l]; };
  CHECK(after.estimates[4].value ==
        Approx(10 * (before.estimates[4].value - 5 * before.estimates[2].value)));
  CHECK(after.estimates[4].standard_error ==
        Approx(10 * std::sqrt(covariance(4, 4) - 10 * covariance(2, 4) + 25 * covariance(2, 2))));
  CHECK(after.estimates[6].value == Approx(10 * before.estimates[6].value));
}

TEST_CASE("In both logits whole weights are repeated people, and copies in a cluster add nothing") {
  const std::string name = GENERATE("logit", "clogit");
  Sample sample = random_sample({.people = 150, .periods = 3, .gumbel = true}, 4);
  std::vector<int> people;
  Sample repeated = sample;
  for (int i = 0; i < sample.people(); ++i) {
    sample.weights.push_back(1 + i % 3);
    people.insert(people.end(), 1 + i % 3, i);
    repeated.clusters.push_back(i);
  }
  const Fit weighted = fit_one(name, sample);
  const Fit copied = fit_one(name, select_people(repeated, people));
  REQUIRE(weighted.estimates.size() == 4);
  for (std::size_t k = 0; k < 4; ++k) {
    const Estimate& e = copied.estimates.at(k);
    CHECK(e.value == Approx(weighted.estimates[k].value).epsilon(1e-8));
    CHECK(e.standard_error ==
          Approx(weighted.estimates[k].standard_error * std::sqrt(150 / 149.0)));
    CHECK(e.upper - e.value == Approx(1.976013 * e.standard_error));  // R's qt(0.975, 149)
  }
}

TEST_CASE("On its own model the logit's errors are standard normal") {
  const Shape shape = GENERATE(Shape{.people = 500, .gumbel = true},
                               Shape{.people = 200, .periods = 3, .gumbel = true});
  double sum = 0;
  double squares = 0;
  const int samples = 60;
  for (int seed = 0; seed < samples; ++seed) {
    const Fit fit =
        fit_one("logit", random_sample(shape, seed), {{"rho_b", true}, {"constants", true}});
    REQUIRE(fit.estimates.size() == 8);
    for (std::size_t k = 0; k < 8; ++k) {
      const Estimate& estimate = fit.estimates[k];
      const double z = (estimate.value - (k < 4 ? 1 : 0)) / estimate.standard_error;
      sum += z;
      squares += z * z;
      CHECK(estimate.upper - estimate.value == Approx(1.959964 * estimate.standard_error));
    }
  }
  CHECK(std::abs(sum / (8 * samples)) < 0.25);
  CHECK(squares / (8 * samples) == Approx(1).margin(0.3));
}

TEST_CASE("Both logits' intervals hold in 100 clusters, where plain ones fail") {
  const std::string name = GENERATE("logit", "clogit");
  const Shape shape{.people = 100, .periods = name == "logit" ? 1 : 3, .bundle_width = 0};
  constexpr int kSamples = 300;
  std::vector<int> members(500);
  for (int i = 0; i < 500; ++i) members[i] = i / 5;
  double plain = 0;
  double clustered = 0;
  for (int seed = 0; seed < kSamples; ++seed) {
    // A cluster's members share all but the first covariate, and most of them their errors too.
    Sample sample = random_sample(shape, seed);
    sample.clusters.resize(100);
    std::iota(sample.clusters.begin(), sample.clusters.end(), 0);
    sample = select_people(sample, members);
    const Stream stream(seed, "clusters", 0, 0);
    Stream own = stream.fork("own");
    for (int person = 0; person < 500; ++person) {
      Stream shared = stream.fork("shared", members[person]);
      Stream& errors = person % 5 == 0 ? own : shared;
      for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
        double index[2];
        for (int j = 0; j < 2; ++j) {
          sample.x[j](row, 0) += 2 * own.uniform() - 1;
          index[j] = sample.x[j](row, 0) + sample.x[j](row, 1) + sample.common(row, 0);
        }
        double utility[] = {0, index[0], index[1], index[0] + index[1]};
        for (double& value : utility) value -= std::log(-std::log(errors.uniform()));
        sample.choice[row] = std::ranges::max_element(utility) - std::begin(utility);
      }
    }
    for (double* coverage : {&clustered, &plain}) {
      for (const Estimate& e : fit_one(name, sample).estimates) {
        *coverage += (e.lower < 1 && e.upper > 1) / (3.0 * kSamples);
      }
      sample.clusters.clear();
    }
  }
  CHECK(clustered == Approx(0.95).margin(0.03));
  CHECK(plain < 0.85);
}

TEST_CASE("Where everybody takes one of two goods, the logits are binary ones on the differences") {
  const std::string name = GENERATE("logit", "clogit");
  Sample brands = random_sample({.people = 400, .periods = 3, .gumbel = true}, 5);
  for (int j = 0; j < 2; ++j) brands.x[j].array() += 3 + j;
  for (GoodSet& choice : brands.choice) choice = choice == 2 || choice == 0 ? 2 : 1;
  // The same choices, of whether to take the second good, with the differences as its covariates.
  Sample binary = brands;
  binary.x[1] -= binary.x[0];
  for (GoodSet& choice : binary.choice) choice &= 2U;
  const Fit fit = fit_one(name, brands, {{"constants", true}}, true);
  const Fit expected = fit_one(name, binary, {{"constants", true}}, true);
  // beta, gamma, rho1, rho2, alpha1, alpha2, alphab
  REQUIRE(fit.estimates.size() == (name == "logit" ? 7 : 4));
  for (std::size_t k = 0; k < fit.estimates.size(); ++k) {
    const Estimate& e = fit.estimates[k];
    if (k == 0 || k == 3 || k == 5) {
      CHECK(e.value == Approx(expected.estimates.at(k).value));
      CHECK(e.standard_error == Approx(expected.estimates[k].standard_error));
    } else {
      CHECK(std::isnan(e.value));
    }
  }
  CHECK_THAT(fit.notes.at(0), ContainsSubstring("never none or bundle 12"));
  CHECK_THAT(fit.notes.at(0), ContainsSubstring(name == "logit" ? "rho1 and alpha1 are fixed at 0"
                                                                : "rho1 is fixed at 0"));
  CHECK(fit_one(name, brands).warnings.size() == 1);
}

TEST_CASE("Without the bundle, the logit's constants are the log odds of the sets that occur") {
  Sample sample = random_sample({.people = 60, .good_width = 0, .bundle_width = 0, .common = 0}, 1);
  for (int row = 0; row < 60; ++row) sample.choice[row] = row < 10 ? 0 : row < 30 ? 1 : 2;
  const Fit fit = fit_one("logit", sample, {{"constants", true}, {"complements", true}});
  REQUIRE(fit.estimates.size() == 4);
  CHECK(fit.estimates[1].value == Approx(std::log(3)));
  CHECK(fit.estimates[1].standard_error == Approx(std::sqrt(1.0 / 10 + 1.0 / 30)));
  CHECK(std::isnan(fit.estimates[2].value));
  CHECK(std::isnan(fit.estimates[3].p_value));
}

TEST_CASE("The logits' sums over several batches do not depend on the threads") {
  const std::string name = GENERATE("logit", "clogit");
  const Sample sample = random_sample({.people = 7000, .periods = 2, .gumbel = true}, 6);
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 3);
  const auto fitted = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return fit_one(name, sample); }).estimates.at(0);
  };
  const Estimate one = fitted(1);
  CHECK(one.value == fitted(3).value);
  CHECK(one.standard_error == fitted(3).standard_error);
  CHECK(one.value == Approx(1).margin(4 * one.standard_error));
}

TEST_CASE("The logit says why it has no estimate") {
  Sample sample = random_sample({.people = 300, .common = 2, .gumbel = true}, 17);
  std::string reason;
  SECTION("collinear") {
    sample.common.col(1) = 2 * sample.common.col(0);
    reason = "s_2 is collinear";
  }
  SECTION("separated") {
    for (int row = 0; row < sample.rows(); ++row)
      sample.common(row, 1) = (sample.choice[row] & 1) * (1 + row % 2);
    reason = "values of s_2 predict a choice perfectly";
  }
  SECTION("one choice alone") {
    std::ranges::fill(sample.choice, 1U);
    reason = "everybody makes the same choice";
  }
  SECTION("a price") {
    sample.x[2].col(0) *= -1;
    reason = "w_1 is negative";
  }
  CHECK_THAT(fit_one("logit", sample).failure, ContainsSubstring(reason));
}

}  // namespace bundlesim::testing
