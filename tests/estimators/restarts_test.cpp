#include "estimators/search/restarts.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "estimators/search/minimise.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// A maximum score problem: each row z loses 1 unless z'(1, θ) is above zero.
struct ScoreProblem {
  explicit ScoreProblem(const Eigen::MatrixXf& rows) : z(rows.cast<double>()) {
    model.dimension = static_cast<int>(z.cols()) - 1;
    for (int k = 0; k < model.dimension; ++k) model.coefficients[0].push_back(k);
  }

  SignCriterion criterion() const {
    std::vector<Tile> tiles;
    Tile& tile = tiles.emplace_back(model);
    for (; tile.count < z.rows(); ++tile.count) {
      for (int k = 0; k < z.cols(); ++k)
        tile.z(k)[tile.count] = static_cast<float>(z(tile.count, k));
      tile.loss(0)[tile.count] = 1;
    }
    tile.pad(model);
    return {model, std::move(tiles)};
  }

  /// With three coefficients in [−reach, reach]. The rows' planes and the box's faces cut the box
  /// into cells. Each cell has a corner where three planes meet, beside which all three are won.
  std::int64_t least_loss(double reach) const {
    Eigen::MatrixXd planes(z.rows() + 6, 4);
    planes << z, Eigen::Vector3d::Constant(reach), Eigen::Matrix3d::Identity(),
        Eigen::Vector3d::Constant(reach), -Eigen::Matrix3d::Identity();
    std::int64_t least = z.rows();
    for (int a = 0; a < planes.rows(); ++a) {
      for (int b = 0; b < a; ++b) {
        for (int c = 0; c < b; ++c) {
          Eigen::Matrix<double, 3, 4> three;
          three << planes.row(a), planes.row(b), planes.row(c);
          Eigen::Vector4d corner;
          corner << 1, -(three.rightCols<3>().inverse() * three.col(0));
          if (!(corner.array().abs() <= reach + 1e-9).all()) continue;
          least = std::min<std::int64_t>(least, ((z * corner).array() < -1e-9).count());
        }
      }
    }
    return least;
  }

  Eigen::MatrixXd z;
  SignModel model{0, {{}}, {above_zero(0)}};
};

Eigen::MatrixXf noisy_choices(int people, std::uint64_t seed) {
  Stream stream(seed, "score", people, 1);
  Eigen::MatrixXf z(people, 4);
  for (int i = 0; i < people; ++i) {
    for (float& x : z.row(i)) x = static_cast<float>(2 * stream.uniform() - 1);
    if (z.row(i).sum() + 4 * (stream.uniform() - 0.5) < 0) z.row(i) *= -1;
  }
  return z;
}

}  // namespace

TEST_CASE("Repeated searches find the minimum that enumeration proves, and never do worse") {
  const Search once{Search::Method::kEvolution, {-10, 10}};
  Search repeated = once;
  repeated.searches = Search::kWithinEffort;
  int missed_by_one_search = 0;
  for (int seed = 1; seed <= 10; ++seed) {
    const ScoreProblem problem(noisy_choices(45, seed));
    const SignCriterion criterion = problem.criterion();
    const std::int64_t least = problem.least_loss(10);
    const Optimum optimum = minimise_repeatedly(criterion, repeated, fit_stream());
    CHECK(criterion.loss(optimum.theta) == least);
    CHECK(optimum.found <= optimum.searches);
    missed_by_one_search += criterion.loss(minimise(criterion, once, fit_stream()).theta) > least;
  }
  CHECK(missed_by_one_search > 0);
}

TEST_CASE("Two distant minima draw a warning for the coefficient in which they differ") {
  // The second coefficient wins two rows within 0.01 of 1. The first does so near 3 and, if the
  // problem has twins, as well near −3.
  const bool twins = GENERATE(false, true);
  Eigen::MatrixXf z(twins ? 6 : 4, 3);
  z.topRows(4) << -0.99F, 0, 1, 1.01F, 0, -1, -2.9F, 1, 0, 3.1F, -1, 0;
  if (twins) z.bottomRows(2) << -2.9F, -1, 0, 3.1F, 1, 0;
  z = z.replicate(3, 1).eval();
  const ScoreProblem problem(z);
  const Search search{Search::Method::kEvolution, {-10, 10}, 10, 200, 20};
  const Optimum optimum = minimise_repeatedly(problem.criterion(), search, fit_stream());
  CHECK(optimum.searches == (twins ? 20 : 8));
  Fit fit;
  report_search(optimum, search.range, {"a", "b"}, "", true, fit);
  CHECK(fit.diagnostics.at(1).value == optimum.searches);
  REQUIRE(fit.warnings.size() == (twins ? 1U : 0U));
  if (twins) CHECK(fit.warnings[0].starts_with("distant values of a do"));
}

}  // namespace bundlesim::testing
