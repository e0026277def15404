#include "estimators/search/brent.hpp"

#include <cmath>
#include <optional>

namespace bundlesim {
namespace {

struct Probe {
  double x;
  double f;
};

/// The step from `best` to the vertex of the parabola through the three points, if that stays in
/// the bracket and is less than half of `limit`.
std::optional<double> parabolic_step(Probe best, Probe second, Probe third, Range bracket,
                                     double limit) {
  const double r = (best.x - second.x) * (best.f - third.f);
  const double s = (best.x - third.x) * (best.f - second.f);
  const double numerator = (best.x - third.x) * s - (best.x - second.x) * r;
  const double p = s > r ? -numerator : numerator;
  const double q = 2 * std::abs(s - r);
  const bool inside = p > q * (bracket.lower - best.x) && p < q * (bracket.upper - best.x);
  if (!inside || std::abs(p) >= std::abs(0.5 * q * limit)) return std::nullopt;
  return p / q;
}

}  // namespace

double brent_minimum(const std::function<double(double)>& f, Range range) {
  const double golden = (3 - std::sqrt(5.0)) / 2;
  const double start = range.lower + golden * range.width();
  Probe best{start, f(start)};
  Probe second = best;
  Probe third = best;
  double step = 0;
  double earlier_step = 0;
  while (true) {
    const double tolerance = 0x1p-26 * std::abs(best.x) + kBrentTolerance / 3;
    if (std::abs(best.x - range.middle()) <= 2 * tolerance - range.width() / 2) return best.x;

    const bool go_up = best.x < range.middle();
    const std::optional<double> parabolic =
        std::abs(earlier_step) > tolerance
            ? parabolic_step(best, second, third, range, earlier_step)
            : std::nullopt;
    if (parabolic) {
      earlier_step = step;
      step = *parabolic;
      const double target = best.x + step;
      if (target - range.lower < 2 * tolerance || range.upper - target < 2 * tolerance) {
        step = go_up ? tolerance : -tolerance;
      }
    } else {
      earlier_step = (go_up ? range.upper : range.lower) - best.x;
      step = golden * earlier_step;
    }

    const double least = step > 0 ? tolerance : -tolerance;
    const double x = best.x + (std::abs(step) >= tolerance ? step : least);
    const Probe next{x, f(x)};
    if (next.f <= best.f) {
      (next.x < best.x ? range.upper : range.lower) = best.x;
      third = second;
      second = best;
      best = next;
      continue;
    }
    (next.x < best.x ? range.lower : range.upper) = next.x;
    if (next.f <= second.f || second.x == best.x) {
      third = second;
      second = next;
    } else if (next.f <= third.f || third.x == best.x || third.x == second.x) {
      third = next;
    }
  }
}

}  // namespace bundlesim
