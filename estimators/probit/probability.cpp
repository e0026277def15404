#include "estimators/probit/probability.hpp"

#include <algorithm>
#include <boost/math/special_functions/owens_t.hpp>
#include <cmath>
#include <numbers>

// A person keeps to a choice if they would lose by changing their mind on the first good, on the
// second, and on both. Call the first two gains a and b; the third is then a + b + g, where g is
// the interaction or its negative. With g ≤ 0 the third follows from the others, and the
// probability is a bivariate normal one. With g > 0 it cuts a corner off that quadrant, which takes
// two more.
namespace bundlesim {
namespace {

Expansion operator+(const Expansion& a, const Expansion& b) {
  return {a.value + b.value, a.gradient + b.gradient, a.hessian + b.hessian};
}

Expansion operator*(double factor, const Expansion& a) {
  return {factor * a.value, factor * a.gradient, factor * a.hessian};
}

Expansion operator*(const Expansion& a, const Expansion& b) {
  const Eigen::Matrix4d mixed = a.gradient * b.gradient.transpose();
  return {a.value * b.value, a.value * b.gradient + b.value * a.gradient,
          a.value * b.hessian + b.value * a.hessian + mixed + mixed.transpose()};
}

/// f(x), from f and its first two derivatives there.
Expansion chained(const Expansion& x, double f, double first, double second) {
  return {f, first * x.gradient, first * x.hessian + second * x.gradient * x.gradient.transpose()};
}

double normal_below(double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }

/// Owen's (1956) formula for P(X < h, Y < k), where q = √(1 − ρ²). Neither limit is zero.
double quadrant_probability(double h, double k, double rho, double q) {
  namespace policies = boost::math::policies;
  const auto part = [&](double x, double y) {
    return normal_below(x) / 2 -
           boost::math::owens_t(x, (y - rho * x) / (x * q),
                                policies::policy<policies::promote_double<false>>());
  };
  return part(h, k) + part(k, h) - ((h < 0) != (k < 0) ? 0.5 : 0);
}

/// P(X < first, Y < second) for standard normals of this correlation.
Expansion quadrant(const Expansion& first, const Expansion& second, const Expansion& correlation) {
  constexpr double kFarthest = 30;
  constexpr double kNearest = 1e-30;
  const auto usable = [&](double x) {
    return std::copysign(std::clamp(std::abs(x), kNearest, kFarthest), x);
  };
  const double h = usable(first.value);
  const double k = usable(second.value);
  const double rho = correlation.value;
  const double rest = 1 - rho * rho;
  const double q = std::sqrt(rest);
  const double distance = (h * h - 2 * rho * h * k + k * k) / rest;
  const double f = std::exp(-distance / 2) / (2 * std::numbers::pi * q);
  const auto edge = [&](double x, double y) {
    return std::exp(-x * x / 2) / std::sqrt(2 * std::numbers::pi) * normal_below((y - rho * x) / q);
  };
  const Eigen::Vector3d slopes(edge(h, k), edge(k, h), f);
  const double f_h = f * (rho * k - h) / rest;
  const double f_k = f * (rho * h - k) / rest;
  const Eigen::Matrix3d curvature{{-h * slopes[0] - rho * f, f, f_h},
                                  {f, -k * slopes[1] - rho * f, f_k},
                                  {f_h, f_k, f * (rho + h * k - rho * distance) / rest}};
  Eigen::Matrix<double, 4, 3> inner;
  inner << first.gradient, second.gradient, correlation.gradient;
  return {quadrant_probability(h, k, rho, q), inner * slopes,
          inner * curvature * inner.transpose() + slopes[0] * first.hessian +
              slopes[1] * second.hessian + slopes[2] * correlation.hessian};
}

}  // namespace

Expansion probit_probability(GoodSet choice, const Eigen::Vector4d& unknowns) {
  const auto unknown = [&](int k) { return Expansion{unknowns[k], Eigen::Vector4d::Unit(k)}; };
  const double first = choice & 1U;
  const double second = choice >> 1U;
  const double turn = first == second ? 1 : -1;
  // The means of −a and −b.
  const Expansion keep_a = (2 * first - 1) * (unknown(1) + second * unknown(3));
  const Expansion keep_b = (2 * second - 1) * (unknown(2) + first * unknown(3));
  const Expansion g = turn * unknown(3);
  const double t = std::tanh(unknowns[0]);
  const Expansion r = turn * chained(unknown(0), t, 1 - t * t, -2 * t * (1 - t * t));
  if (g.value <= 0) return quadrant(keep_a, keep_b, r);

  // The correlation of a with a + b, whose standard deviation is twice that.
  const double s = std::sqrt((1 + r.value) / 2);
  const Expansion with_sum = chained(r, s, 1 / (4 * s), -1 / (16 * s * s * s));
  const Expansion keep_both = (keep_a + keep_b + -1 * g) *
                              chained(with_sum, 1 / (2 * s), -1 / (2 * s * s), 1 / (s * s * s));
  const Expansion before_corner = keep_a + -1 * g;
  return quadrant(before_corner, keep_b, r) + quadrant(keep_a, keep_both, with_sum) +
         -1 * quadrant(before_corner, keep_both, with_sum);
}

}  // namespace bundlesim
