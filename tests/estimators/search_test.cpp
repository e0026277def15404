#include <algorithm>
#include <cmath>

#include "estimators/first_stage/nadaraya_watson.hpp"
#include "estimators/lad/criterion.hpp"
#include "estimators/search/evolution.hpp"
#include "estimators/search/hops.hpp"
#include "estimators/search/line_search.hpp"
#include "estimators/search/minimise.hpp"
#include "estimators/search/sketch.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

LadCriterion smoothed_lad(const Shape& shape, int seed) {
  const Sample sample = random_sample(shape, seed);
  const Regression regression(sample);
  return {sample, nadaraya_watson(regression, rule_of_thumb(regression, 2, 1.06)), {}};
}

double loss_at(const SignCriterion& criterion, const Point& theta) {
  return static_cast<double>(criterion.losses({theta})[0]);
}

/// Not at round numbers, where rounded covariates would put an index at zero.
Point uneven_point(int dimension) {
  Point theta(dimension);
  for (int k = 0; k < dimension; ++k) theta[k] = 0.8 + 0.3 * std::sin(k + 1);
  return theta;
}

/// One pair's losses, each times the share of the box in which it is incurred.
double literal_blur(const SignModel& model, const Tile& tile, int pair, const Box& box) {
  std::vector<double> shares(model.rules.size(), 1);
  for (int k = 0, column = 0; k < std::ssize(model.coefficients); ++k) {
    double centre = tile.z(column++)[pair];
    double radius = 0;
    for (const int c : model.coefficients[k]) {
      const double z = tile.z(column++)[pair];
      centre += z * box[c].middle();
      radius += std::abs(z) * box[c].width() / 2;
    }
    if (centre == 0 && radius == 0) continue;
    const double t = std::clamp(centre / radius, -1.0, 1.0);
    const double above = (2 + 3 * t - t * t * t) / 4;
    for (std::size_t rule = 0; rule < shares.size(); ++rule) {
      shares[rule] *= (model.rules[rule] & above_zero(k)) != 0 ? 1 - above : above;
    }
  }
  double loss = 0;
  for (int rule = 0; rule < std::ssize(shares); ++rule)
    loss += shares[rule] * tile.loss(rule)[pair];
  return loss;
}

double literal_blur(const SignCriterion& criterion, const Box& box) {
  double loss = 0;
  criterion.visit_tiles(1, [&](const Tile& tile) {
    for (int i = 0; i < tile.count; ++i) loss += literal_blur(criterion.model(), tile, i, box);
  });
  return loss;
}

}  // namespace

TEST_CASE("A blurred criterion and its gradient are the literal ones, in a fold too") {
  const Shape shape = GENERATE(Shape{.people = 50}, Shape{.people = 50, .ties = true},
                               Shape{.people = 40, .goods = 3}, Shape{.bundle_width = 0},
                               Shape{.good_width = 3, .bundle_width = 1});
  const LadCriterion lad = smoothed_lad(shape, 31);
  const SignCriterion& criterion = lad.losses();
  const int dimension = criterion.model().dimension;
  const Point theta = uneven_point(dimension);
  const Point radius(dimension, 0.3);
  const Box box = box_around(theta, radius);
  const double loss = literal_blur(criterion, box);
  Point gradient(dimension);
  for (int k = 0; k < dimension; ++k) {
    for (const double step : {1e-6, -1e-6}) {
      Point moved = theta;
      moved[k] += step;
      gradient[k] += literal_blur(criterion, box_around(moved, radius)) / (2 * step);
    }
  }
  for_each_target([&] {
    const SignCriterion fold = criterion.fold(box_around(theta, radius, 1.5)).value();
    for (const Blurred& found : {criterion.blurred(box), fold.blurred(box)}) {
      CHECK(found.loss == Approx(loss).epsilon(1e-5));
      for (int k = 0; k < dimension; ++k)
        CHECK(found.gradient[k] == Approx(gradient[k]).margin(1e-4 * loss));
    }
  });
}

TEST_CASE("The changes along a line add up to the losses on it") {
  const Shape shape = GENERATE(Shape{.people = 50}, Shape{.people = 40, .goods = 3},
                               Shape{.people = 400, .periods = 2}, Shape{.bundle_width = 1});
  const bool diagonal = GENERATE(false, true);
  const LadCriterion lad = smoothed_lad(shape, 32);
  const Point from = uneven_point(lad.losses().model().dimension);
  Point to = from;
  for (std::size_t k = 0; k < (diagonal ? to.size() : 1); ++k) to[k] -= 2;
  std::vector<Point> points(33, from);
  for (int p = 0; p <= 32; ++p) {
    for (std::size_t k = 0; k < to.size(); ++k) points[p][k] = std::lerp(from[k], to[k], p / 32.0);
  }
  for_each_target([&] {
    const std::vector<std::int64_t> losses = lad.losses().losses(points);
    const std::vector<std::int64_t> changes = lad.losses().changes(from, to, 32);
    for (int p = 0; p < 32; ++p) CHECK(changes[p] == losses[p + 1] - losses[p]);
  });
}

TEST_CASE("A sketch has about the rises of the whole criterion") {
  const LadCriterion lad = smoothed_lad({.people = 400}, 33);
  Stream stream = fit_stream();
  const Sketch sketch = sketch_of(lad.losses(), 4000, stream);
  CHECK(static_cast<double>(sketch.criterion.pairs()) == Approx(4000).epsilon(0.3));
  const auto rise = [](const SignCriterion& criterion) {
    return loss_at(criterion, {-4, -4, -4, -4}) - loss_at(criterion, {1, 1, 1, 1});
  };
  CHECK(sketch.scale * rise(sketch.criterion) == Approx(rise(lad.losses())).epsilon(0.15));
  CHECK(sketch.narrowing == Approx(std::cbrt(4000 / 79800.0)).epsilon(0.3));
}

TEST_CASE("A descent finds the minimum of a narrow, slanting valley, within its bounds") {
  const auto valley = [](const Box& box) {
    const double across = box[0].middle() - box[1].middle();
    const double along = box[0].middle() + box[1].middle() - 6;
    return Blurred{100 * across * across + along * along,
                   {200 * across + 2 * along, -200 * across + 2 * along}};
  };
  const double upper = GENERATE(10.0, 1.0);
  Descent descent({-5, 0}, {0.1, 0.1}, {{-10, 10}, {-10, upper}});
  descent.settle(valley, 0.002);
  CHECK(descent.theta()[0] == Approx(upper == 1 ? 105.0 / 101 : 3).margin(0.01));
  CHECK(descent.theta()[1] == Approx(upper == 1 ? 1 : 3).margin(0.01));
}

TEST_CASE("The fold around a moving box has the losses of all pairs, whatever the memory") {
  const LadCriterion lad = smoothed_lad({.people = 300}, 34);
  const std::size_t bytes = GENERATE(std::size_t{1} << 27, std::size_t{200'000});
  FoldStack stack(lad.losses(), Box(4, {-1, 1.2}), bytes);
  for (const double radius : {0.2, 0.05, 0.01, 0.1, 0.002}) {
    const Point centre(4, 1 + radius);
    const std::vector<Point> points{centre, Point(4, 1), Point(4, 1 + 2 * radius)};
    const SignCriterion& fold = stack.around(box_around(centre, Point(4, radius)), 2);
    CHECK(fold.losses(points) == lad.losses().losses(points));
  }
  CHECK(stack.pairs_in_play() < 1000);
}

TEST_CASE("The search from a sketch does as well as DEoptim's on all pairs") {
  // With six coefficients and so few people, one run of DEoptim ends 2% above another in an eighth
  // of the samples, and rounding decides in which. Only the whole of them can be judged there.
  const bool rough = GENERATE(false, true);
  const Shape shape = rough ? Shape{.people = 115, .common = 2} : Shape{.people = 130};
  const Search search{Search::Method::kEvolution, {-10, 10}};
  Eigen::ArrayXd ratios(rough ? 32 : 8);
  for (int seed = 1; seed <= ratios.size(); ++seed) {
    const LadCriterion lad = smoothed_lad(shape, seed);
    FoldStack stack(lad.losses(), Box(lad.losses().model().dimension, search.range));
    Stream stream = fit_stream();
    Evolution members(stack, search, stream);
    for (int generation = 0; generation < 200; ++generation)
      members.advance(kExplore, stack, stream);
    const double theirs = loss_at(lad.losses(), polish(stack, members.best()).theta);
    const double ours = loss_at(lad.losses(), minimise(lad.losses(), search, stream).theta);
    ratios[seed - 1] = ours / theirs;
  }
  CAPTURE(rough, ratios.transpose());
  if (rough) {
    CHECK(ratios.mean() < 1.005);
    CHECK((ratios > 1.02).count() <= (ratios < 1 / 1.02).count());
  } else {
    CHECK(ratios.maxCoeff() < 1.02);
  }
  CHECK((ratios > 1).count() <= (ratios < 1).count() + 2);
}

}  // namespace bundlesim::testing
