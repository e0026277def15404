#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing::pairwise_fits {

/// Estimates agree to this share of a standard error, once the first is multiplied by `factors`.
void check_same_estimates(const Fit& a, const Fit& b, double share,
                          const std::vector<double>& factors = {}) {
  CAPTURE(a.failure, b.failure);
  REQUIRE((a.ok() && b.ok()));
  for (std::size_t p = 0; p < a.estimates.size(); ++p) {
    CHECK(a.estimates[p].value * (factors.empty() ? 1 : factors[p]) ==
          Approx(b.estimates[p].value).margin(share * b.estimates[p].standard_error));
  }
}

std::string warnings_of(const Sample& sample) {
  const Fit fit = fit_one("pairwise", sample, {}, true);
  CAPTURE(fit.failure);
  REQUIRE(fit.ok());
  std::string text;
  for (const std::string& warning : fit.warnings) text += warning + '\n';
  return text;
}

TEST_CASE("Pairwise finds the truth in every kind of layout") {
  const Shape shape = GENERATE(
      Shape{.people = 1200}, Shape{.people = 1200, .good_width = 1, .bundle_width = 0, .common = 2},
      Shape{.people = 800, .bundle_width = 1}, Shape{.people = 900, .goods = 3, .common = 0},
      Shape{.people = 700, .goods = 4, .bundle_width = 0}, Shape{.people = 2500, .periods = 3},
      Shape{.people = 3000, .goods = 4, .periods = 3, .common = 0, .interaction = 0.5});
  const bool rho_b = shape.goods == 2 && shape.bundle_width == 2;
  const Sample sample = random_sample(shape, 41);
  const Fit fit = fit_one("pairwise", sample, {{"rho_b", rho_b}});
  CAPTURE(fit.failure);
  REQUIRE(fit.ok());
  const std::vector<Quantity> quantities =
      estimator_named("pairwise")
          .quantities(sample.layout, options_for("pairwise", {{"rho_b", rho_b}}));
  REQUIRE(fit.estimates.size() == quantities.size());
  for (std::size_t p = 0; p < quantities.size(); ++p) {
    CAPTURE(shape.people, quantities[p].name);
    const Estimate& estimate = fit.estimates[p];
    const double truth = quantities[p].name == "rhob" ? 0 : 1;
    CHECK(std::abs(estimate.value - truth) < 3.5 * estimate.standard_error);
    CHECK(estimate.standard_error < 0.6);
    CHECK(estimate.upper - estimate.value > 1.959 * estimate.standard_error);
  }
}

TEST_CASE("A pairwise fit is the same to the bit in any grid and on any threads") {
  const Shape shape = GENERATE(Shape{.people = 900}, Shape{.people = 1500, .periods = 3});
  const Sample sample = random_sample(shape, 42);
  const std::vector<Settings> points{
      {{"rho_b", true}}, {}, {{"c_own", 0.2}, {"correction", false}}};
  std::vector<Options> grid;
  grid.reserve(points.size());
  for (const Settings& settings : points) grid.push_back(options_for("pairwise", settings));
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 5);
  const std::vector<Fit> together = tbb::task_arena(5).execute([&] {
    return estimator_named("pairwise").fit({sample, grid, fit_stream()});
  });
  for (std::size_t g = 0; g < grid.size(); ++g) {
    const Fit alone =
        tbb::task_arena(1).execute([&] { return fit_one("pairwise", sample, points[g], true); });
    REQUIRE((alone.ok() && together[g].ok()));
    for (std::size_t p = 0; p < alone.estimates.size(); ++p) {
      CHECK(alone.estimates[p].value == together[g].estimates[p].value);
      CHECK(alone.estimates[p].upper == together[g].estimates[p].upper);
    }
  }
}

TEST_CASE("Whole-number weights give pairwise the estimates of repeated rows, in any units") {
  const Shape shape = GENERATE(Shape{.people = 400}, Shape{.people = 900, .periods = 3});
  Sample sample = random_sample(shape, 43);
  std::vector<int> people;
  for (int i = 0; i < shape.people; ++i) people.insert(people.end(), 1 + i % 4, i);
  const Fit repeated = fit_one("pairwise", select_people(sample, people));
  const double unweighted = fit_one("pairwise", sample).estimates.at(0).value;
  for (int i = 0; i < shape.people; ++i) sample.weights.push_back(1 + i % 4);
  const Fit weighted = fit_one("pairwise", sample);
  check_same_estimates(weighted, repeated, 1e-4);
  CHECK(std::abs(weighted.estimates[0].value - unweighted) > 1e-3);

  for (double& weight : sample.weights) weight *= 1234.5;
  const Fit rescaled = fit_one("pairwise", sample);
  check_same_estimates(rescaled, weighted, 1e-4);
  CHECK(rescaled.estimates[0].upper == Approx(weighted.estimates[0].upper));
}

TEST_CASE("Pairwise does not depend on units or origins, nor much on one absurd value") {
  const Shape shape = GENERATE(Shape{.people = 600}, Shape{.people = 1500, .periods = 2});
  const Sample sample = random_sample(shape, 44);
  const Fit fit = fit_one("pairwise", sample);
  Sample moved = sample;
  moved.common = 1e25 * (sample.common.array() + 1e6);
  moved.x[2].col(0) *= 1e-9;
  check_same_estimates(fit, fit_one("pairwise", moved), 1e-3, {1, 1e-9, 1e-25, 1e-25});

  Sample spoilt = sample;
  for (int row = 0; row < 12; row += 3) spoilt.common(row, 0) = row == 0 ? 1e200 : 999999;
  check_same_estimates(fit_one("pairwise", spoilt), fit, 0.6);
}

TEST_CASE("Pairwise fits where the normalised covariate alone seems to lower utility") {
  const int periods = GENERATE(1, 2);
  const std::string confounded = GENERATE("goods", "bundle", "one good", "all");
  CAPTURE(periods, confounded);
  const Sample sample = random_sample({.people = 600 * periods * periods, .periods = periods}, 48);
  // The indices stay the same if a multiple of a covariate moves from it to the normalised one.
  Sample mixed = sample;
  std::vector<double> shift(4);
  const auto mix = [&](int index, const Eigen::VectorXd& from, int coefficient, double by) {
    mixed.x[index].col(0) -= by * from;
    shift[coefficient] = by;
  };
  if (confounded == "goods" || confounded == "all") {
    for (const int j : {0, 1}) mix(j, sample.x[j].col(1), 0, 14);
  }
  if (confounded == "bundle" || confounded == "all") mix(2, sample.x[2].col(1), 1, 3);
  if (confounded == "one good" || confounded == "all") mix(1, sample.common.col(0), 3, 3);
  const Fit fit = fit_one("pairwise", sample);
  Fit shifted = fit_one("pairwise", mixed);
  for (std::size_t p = 0; p < shifted.estimates.size(); ++p) shifted.estimates[p].value -= shift[p];
  check_same_estimates(shifted, fit, 0.5);
}

TEST_CASE("Clustered pairwise intervals cover where plain ones do not") {
  constexpr int kClusters = 100;
  constexpr int kSamples = 500;
  const int periods = GENERATE(1, 2);
  const int size = periods == 1 ? 5 : 12;
  const Shape shape{.people = 2, .periods = periods, .good_width = 1, .bundle_width = 0};
  Sample sample = blank_sample(random_sample(shape, 1).layout, kClusters * size);
  Stream stream = fit_stream();
  const auto normal = [&] {
    const double radius = std::sqrt(-2 * std::log(stream.uniform()));
    return radius * std::cos(2 * std::numbers::pi * stream.uniform());
  };
  std::vector<int> clusters(sample.people());
  for (int i = 0; i < sample.people(); ++i) clusters[i] = i / size;
  double plain = 0;
  double clustered = 0;
  for (int replication = 0; replication < kSamples; ++replication) {
    // In each period, a cluster shares its common regressor and most of each good's error.
    for (int cell = 0; cell < kClusters * periods; ++cell) {
      const double s = normal();
      const std::vector<double> shared{normal(), normal()};
      for (int member = 0; member < size; ++member) {
        const int row = (cell / periods * size + member) * periods + cell % periods;
        sample.common(row, 0) = s;
        sample.choice[row] = 0;
        for (int j = 0; j < 2; ++j) {
          sample.x[j](row, 0) = 1.5 * normal();
          const double utility = sample.x[j](row, 0) + 0.5 * s + shared[j] + 0.5 * normal();
          if (utility > 0) sample.choice[row] |= 1U << j;
        }
      }
    }
    const auto covered = [&] {
      const Fit fit = fit_one("pairwise", sample);
      const auto covers = [](const Estimate& e) { return e.lower <= 0.5 && 0.5 <= e.upper; };
      return static_cast<double>(std::ranges::count_if(fit.estimates, covers)) / 2;
    };
    sample.clusters = clusters;
    clustered += covered() / kSamples;
    sample.clusters.clear();
    if (replication % 5 == 0) plain += 5 * covered() / kSamples;
  }
  CAPTURE(periods);
  CHECK(clustered > 0.92);
  CHECK(clustered < 0.98);
  CHECK(plain < 0.88);
}

TEST_CASE("A failed pairwise fit names its cause") {
  const int periods = GENERATE(1, 2);
  Sample sample = random_sample({.people = 900, .periods = periods, .common = 2}, 45);
  const auto failure = [&] { return fit_one("pairwise", sample, {}, true).failure; };
  SECTION("a regressor that does not vary") {
    sample.common.col(1).setConstant(3);
    CHECK_THAT(failure(), ContainsSubstring(sample.layout.common[1].name));
  }
  SECTION("collinear regressors") {
    sample.common.col(1) = 2 * sample.common.col(0);
    CHECK_THAT(failure(), ContainsSubstring(sample.layout.common[1].name + " is collinear with " +
                                            sample.layout.common[0].name));
  }
  SECTION("a regressor that predicts a choice") {
    for (int row = 0; row < sample.rows(); ++row) {
      sample.common(row, 1) = row % 7 == 0 && contains(sample.choice[row], 1) ? 1 : 0;
    }
    CHECK_THAT(failure(), ContainsSubstring(sample.layout.common[1].name + " predicts"));
  }
  SECTION("a bundle that nobody chooses") {
    std::ranges::replace(sample.choice, GoodSet{3}, GoodSet{1});
    CHECK_THAT(failure(), ContainsSubstring("bundle 12"));
  }
  SECTION("a normalised covariate that lowers utility") {
    sample.x[2].col(0) *= -1;
    CHECK_THAT(failure(),
               ContainsSubstring(sample.layout.indices[2].covariates[0].name + " is negative"));
  }
  SECTION("one cluster") {
    sample.clusters.assign(sample.people(), 0);
    CHECK_THAT(failure(), ContainsSubstring("two people or clusters"));
  }
  SECTION("windows that hold no pair") {
    CHECK_THAT(fit_one("pairwise", sample, {{"c_own", 0.01}, {"c_other", 0.01}}).failure,
               ContainsSubstring("try a larger c_own"));
  }
}

TEST_CASE("Tiny samples give pairwise a failed fit or finite intervals") {
  const int people = GENERATE(1, 2, 3, 9, 30, 60);
  const Shape shape{.people = people, .periods = GENERATE(1, 2), .ties = true};
  const Fit fit = fit_one("pairwise", random_sample(shape, 46), {}, true);
  CHECK(fit.ok() != fit.estimates.empty());
  for (const Estimate& estimate : fit.estimates) CHECK(std::isfinite(estimate.upper));
  if (fit.ok()) CHECK(!fit.warnings.empty());
}

TEST_CASE("Pairwise warns of what its intervals cannot show") {
  Sample sample = random_sample({.people = 1500}, 47);
  SECTION("nothing in a sound sample") { CHECK(warnings_of(sample).empty()); }
  SECTION("a normalised covariate with little effect") {
    sample.x[2].col(0) = 0.06 * sample.x[2].col(0) + sample.x[2].col(0).reverse().eval();
    CHECK_THAT(warnings_of(sample), ContainsSubstring("bundle 12 hardly moves"));
  }
  SECTION("few clusters") {
    for (int i = 0; i < sample.people(); ++i) sample.clusters.push_back(i % 6);
    CHECK_THAT(warnings_of(sample), ContainsSubstring("degrees of freedom"));
  }
  SECTION("a step that the normalised covariate cannot offset") {
    Stream stream = fit_stream();
    for (int row = 0; row < sample.rows(); ++row) {
      for (GoodSet j = 0; j < 2; ++j) {
        const double error = std::log(1 / stream.uniform() - 1);
        const bool chosen = 0.35 * sample.x[j](row, 0) + 3.2 * sample.x[j](row, 1) + error > 1.6;
        sample.choice[row] = (sample.choice[row] & ~(1U << j)) | (chosen ? 1U << j : 0);
      }
    }
    sample.x.pop_back();
    sample.layout.indices.pop_back();
    CHECK_THAT(warnings_of(sample), ContainsSubstring("to offset one step"));
  }
}

}  // namespace bundlesim::testing::pairwise_fits
