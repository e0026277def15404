#include <algorithm>
#include <cmath>

#include "estimators/first_stage/nadaraya_watson.hpp"
#include "estimators/lad/criterion.hpp"
#include "estimators/lad/lad.hpp"
#include "estimators/search/line_search.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/estimators/literal.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// Multiples of 1/8 from −1.25 to 1.25: they tie, and they leave [−1, 1].
Eigen::MatrixXd random_fit(const Sample& sample, Stream& stream) {
  Eigen::MatrixXd fitted(Regression(sample).rows(), sample.layout.choices());
  for (double& value : fitted.reshaped()) value = (static_cast<double>(stream.below(21)) - 10) / 8;
  return fitted;
}

Point random_point(int dimension, Stream& stream) {
  Point theta(dimension);
  for (double& x : theta) x = 4 * stream.uniform() - 1.5;
  return theta;
}

}  // namespace

TEST_CASE("The LAD criterion is the literal sum") {
  Shape shape =
      GENERATE(Shape{}, Shape{.people = 70, .goods = 3, .common = 0},
               Shape{.people = 150, .periods = 3}, Shape{.people = 300, .goods = 3, .periods = 2},
               Shape{.bundle_width = 0, .common = 2}, Shape{.good_width = 3, .bundle_width = 1});
  shape.ties = GENERATE(false, true);
  const bool debiased = GENERATE(true, false);
  const bool rho_b = GENERATE(false, true);
  CAPTURE(shape.goods, shape.periods, shape.bundle_width, shape.ties, debiased, rho_b);
  const Sample sample = random_sample(shape, 7);
  Stream stream = fit_stream();
  const Eigen::MatrixXd fitted = random_fit(sample, stream);
  const LadCriterion criterion(sample, fitted,
                               {rho_b, debiased ? LadLoss::kDebiased : LadLoss::kPlain});
  const Point a = random_point(criterion.losses().model().dimension, stream);
  const Point b = random_point(criterion.losses().model().dimension, stream);
  const double at_a = literal_lad(sample, fitted, a, debiased);
  const double at_b = literal_lad(sample, fitted, b, debiased);
  for_each_target([&] {
    CHECK(criterion.value(a) - criterion.value(b) == Approx(at_a - at_b).margin(1e-6));
    // Rounded covariates can make twins, which add a constant.
    if (!shape.ties) CHECK(criterion.value(a) == Approx(at_a).epsilon(1e-9));
  });
}

TEST_CASE("Within its box a fold has the very losses of all pairs") {
  const Shape shape = GENERATE(Shape{.people = 250}, Shape{.people = 120, .ties = true},
                               Shape{.people = 120, .goods = 3});
  const double width = GENERATE(2.0, 0.1, 1e-6);
  const Sample sample = random_sample(shape, 8);
  Stream stream = fit_stream();
  const LadCriterion criterion(sample, random_fit(sample, stream), {});
  Box box;
  for (const double x : random_point(criterion.losses().model().dimension, stream))
    box.push_back({x, x + width});
  std::vector<Point> points(9);
  for (std::size_t p = 0; p < points.size(); ++p) {
    for (const Range& range : box) {
      const double share = p < 4 ? static_cast<double>(stream.below(2)) : stream.uniform();
      points[p].push_back(std::lerp(range.lower, range.upper, share));
    }
  }
  for_each_target([&] {
    const std::optional<SignCriterion> folded = criterion.losses().fold(box);
    REQUIRE(folded);
    CHECK(folded->losses(points) == criterion.losses().losses(points));
    CHECK(folded->pairs() < criterion.losses().pairs());
  });
  if (width > 1) CHECK_FALSE(criterion.losses().fold(box, 1000));
}

TEST_CASE("Counts give the criterion of repeated people, but for a constant") {
  const Shape shape = GENERATE(Shape{.people = 61}, Shape{.people = 40, .goods = 3},
                               Shape{.people = 90, .periods = 3});
  const Sample sample = random_sample(shape, 13);
  Stream stream = fit_stream();
  const Eigen::MatrixXd fitted = random_fit(sample, stream);
  const int each = static_cast<int>(fitted.rows()) / sample.people();
  std::vector<int> counts(sample.people());
  std::vector<int> people;
  std::vector<int> rows;
  for (int person = 0; person < sample.people(); ++person) {
    counts[person] = 1 + static_cast<int>(stream.below(4));
    for (int row = 0; row < counts[person] * each; ++row)
      rows.push_back(person * each + row % each);
    people.insert(people.end(), counts[person], person);
  }
  const Sample repeated = select_people(sample, people);
  const Eigen::MatrixXd repeated_fit = fitted(rows, Eigen::indexing::all);
  const LadCriterion criterion(sample, fitted, {}, counts);
  const Point a = random_point(criterion.losses().model().dimension, stream);
  const Point b = random_point(criterion.losses().model().dimension, stream);
  const double expected =
      literal_lad(repeated, repeated_fit, a, true) - literal_lad(repeated, repeated_fit, b, true);
  for_each_target(
      [&] { CHECK(criterion.value(a) - criterion.value(b) == Approx(expected).margin(1e-6)); });
}

TEST_CASE("A line search is at least as good as every point on its line") {
  const bool ties = GENERATE(false, true);
  const int k = GENERATE(0, 1, 3);
  const Sample sample = random_sample({.people = 60, .ties = ties}, 9);
  Stream stream = fit_stream();
  const LadCriterion criterion(sample, random_fit(sample, stream), {});
  const Point start = random_point(4, stream);
  const LineMinimum found = line_minimum(criterion.losses(), start, k, {-2, 3});
  std::vector<Point> points(2002, start);
  points[1][k] = found.plateau.middle();
  for (std::size_t p = 2; p < points.size(); ++p) points[p][k] = 5 * stream.uniform() - 2;
  const std::vector<std::int64_t> losses = criterion.losses().losses(points);
  CHECK(losses[1] == std::ranges::min(losses));
  CHECK(losses[0] - losses[1] == found.gain);
}

TEST_CASE("LAD reports the literal criterion at an estimate that beats the truth") {
  const Sample sample = random_sample({.people = 150}, 10);
  const Regression regression(sample);
  const Eigen::MatrixXd fitted = nadaraya_watson(regression, rule_of_thumb(regression, 4, 1.06));
  const Fit fit = fit_one("lad", sample);
  Point theta;
  for (const Estimate& estimate : fit.estimates) theta.push_back(estimate.value);
  CHECK(fit.criterion == Approx(literal_lad(sample, fitted, theta, true)).epsilon(1e-7));
  CHECK(fit.criterion < literal_lad(sample, fitted, {1, 1, 1, 1}, true));
}

TEST_CASE("LAD comes near the truth with each first stage and loss") {
  const Settings settings =
      GENERATE(Settings{{"rho_b", true}, {"lower", -2.0}, {"upper", 2.0}},
               Settings{{"loss", "plain"}}, Settings{{"bandwidth", "cv"}},
               Settings{{"first_stage", "neighbours"}}, Settings{{"first_stage", "network"}});
  CAPTURE(settings.begin()->first);
  const Fit fit = fit_one("lad", random_sample({.people = 900}, 11), settings);
  REQUIRE(fit.ok());
  for (std::size_t k = 0; k < fit.estimates.size(); ++k) {
    CHECK(fit.estimates[k].value == Approx(k < 4 ? 1 : 0).margin(0.5));
  }
}

TEST_CASE("With rho_b free, the paper's criterion is least at the edge of the box") {
  const Sample sample = random_sample({.people = 150}, 21);
  const Fit fit = fit_one("lad", sample, {{"rho_b", true}, {"silence", "free"}});
  // Either edge silences the pairs, if the goods' coefficients have the other sign.
  const double rho_b = fit.estimates[4].value;
  CHECK(std::abs(rho_b) > 9);
  CHECK(fit.estimates[2].value * rho_b < 0);
  CHECK(fit.estimates[3].value * rho_b < 0);
}

TEST_CASE("LAD's bootstrap draws whole clusters, and gives the draws' covariance") {
  // Four copies of each person say no more than one. Drawn as people, they halve the errors.
  const Sample sample = random_sample({.people = 120}, 14);
  std::vector<int> people(480);
  for (int i = 0; i < 480; ++i) people[i] = i / 4;
  Sample copies = select_people(sample, people);
  const auto lad = make_lad();
  std::vector<Options> grid{Options(lad->options())};
  grid[0].set("bootstrap", 40.0);
  grid[0].set("interval", std::string("robust"));
  const auto spread = [&] {
    const Fit fit = lad->fit({copies, grid, fit_stream(), true}).front();
    REQUIRE(fit.covariance.size() == 16);
    double product = 1;
    for (int k = 0; k < 4; ++k) {
      const double error = fit.estimates[k].standard_error;
      CHECK(fit.covariance[5 * k] == Approx(error * error));
      product *= error;
    }
    return std::pow(product, 0.25);
  };
  const double as_people = spread();
  copies.clusters = people;
  CHECK(lad->takes_clusters());
  CHECK(spread() > 1.4 * as_people);
  copies.clusters.assign(480, 0);
  CHECK_THAT(lad->fit({copies, grid, fit_stream()}).front().failure,
             ContainsSubstring("one cluster"));
}

}  // namespace bundlesim::testing
