#include "estimators/search/brent.hpp"

#include <cmath>

namespace bundlesim {
namespace {

const double kGoldenSection = (3 - std::sqrt(5.0)) / 2;

}  // namespace

Brent::Brent(const Range& range)
    : bracket_(range), point_(range.lower + kGoldenSection * range.width()) {}

void Brent::rank(const Probe& next) {
  if (!started_) {
    best_ = second_ = third_ = next;
    started_ = true;
    return;
  }
  if (next.f <= best_.f) {
    (next.x < best_.x ? bracket_.upper : bracket_.lower) = best_.x;
    third_ = second_;
    second_ = best_;
    best_ = next;
    return;
  }
  (next.x < best_.x ? bracket_.lower : bracket_.upper) = next.x;
  if (next.f <= second_.f || second_.x == best_.x) {
    third_ = second_;
    second_ = next;
  } else if (next.f <= third_.f || third_.x == best_.x || third_.x == second_.x) {
    third_ = next;
  }
}

std::optional<double> Brent::parabolic_step() const {
  const double r = (best_.x - second_.x) * (best_.f - third_.f);
  const double s = (best_.x - third_.x) * (best_.f - second_.f);
  const double numerator = (best_.x - third_.x) * s - (best_.x - second_.x) * r;
  const double p = s > r ? -numerator : numerator;
  const double q = 2 * std::abs(s - r);
  const bool inside = p > q * (bracket_.lower - best_.x) && p < q * (bracket_.upper - best_.x);
  if (!inside || std::abs(p) >= std::abs(0.5 * q * earlier_step_)) return std::nullopt;
  return p / q;
}

void Brent::tell(double value) {
  rank({point_, value});
  point_ = best_.x;
  const double tolerance = 0x1p-26 * std::abs(point_) + kTolerance / 3;
  done_ = std::abs(point_ - bracket_.middle()) <= 2 * tolerance - bracket_.width() / 2;
  if (done_) return;

  const bool go_up = point_ < bracket_.middle();
  const std::optional<double> parabolic =
      std::abs(earlier_step_) > tolerance ? parabolic_step() : std::nullopt;
  if (parabolic) {
    earlier_step_ = step_;
    step_ = *parabolic;
    const double target = point_ + step_;
    if (target - bracket_.lower < 2 * tolerance || bracket_.upper - target < 2 * tolerance) {
      step_ = go_up ? tolerance : -tolerance;
    }
  } else {
    earlier_step_ = (go_up ? bracket_.upper : bracket_.lower) - point_;
    step_ = kGoldenSection * earlier_step_;
  }
  const double least = step_ > 0 ? tolerance : -tolerance;
  point_ += std::abs(step_) >= tolerance ? step_ : least;
}

}  // namespace bundlesim
