#include <cmath>

#include "numerics/least_squares.hpp"
#include "numerics/newton.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {

TEST_CASE("A system is solved whatever the units of its unknowns, with its determinant's sign") {
  const Eigen::Vector2d units(1e-9, 1e9);
  const Eigen::MatrixXd matrix =
      units.asDiagonal() * Eigen::Matrix2d{{1, 2}, {3, 1}} * units.asDiagonal();
  const Solution solution = solve(matrix, units.cwiseProduct(Eigen::Vector2d(5, 5)));
  CHECK(solution.sign == -1);
  CHECK(units.cwiseProduct(solution.x).isApprox(Eigen::Vector2d(1, 2)));

  const Eigen::MatrixXd close = Eigen::Matrix2d{{1, 1}, {1, 1 + 1e-9}};
  CHECK(invert(close).sign == 1);
  CHECK(invert(close, kSingularInFloats).sign == 0);
}

TEST_CASE("A span names the columns that determine a new one") {
  const Eigen::Vector4d a(1, 2, 3, 4);
  const Eigen::Vector4d b(1e6, 0, 0, 1e6);
  const Eigen::Vector4d c(0, 1, 0, 0);
  ColumnSpan span;
  CHECK((span.add(a) && span.add(Eigen::Vector4d::Zero()) && span.add(c) && span.add(b)));
  CHECK_FALSE(span.add(2 * a - b / 1e6));
  const LeastSquares fit = span.regress(2 * a - b / 1e6);
  CHECK(fit.contributing() == std::vector{0, 3});
  CHECK(std::abs(fit.coefficients[0] - 2) < 1e-12);
}

TEST_CASE("Newton's method climbs where its full steps would diverge") {
  // From |x| > 1, a full step on −√(1 + x²) lands at −x³.
  const auto hill = [](const Eigen::VectorXd& x) {
    const double root = std::hypot(1, x[0]);
    return Derivatives{-root, -x / root, Eigen::MatrixXd::Constant(1, 1, std::pow(root, -3))};
  };
  for (const double damping : {0.0, 1e-3}) {
    const Ascent top = maximise(hill, Eigen::VectorXd::Constant(1, 3), {.damping = damping});
    CHECK(top.arrived);
    CHECK(std::abs(top.point[0]) < 1e-7);
  }
}

}  // namespace bundlesim
