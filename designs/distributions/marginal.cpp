#include "designs/distributions/marginal.hpp"

#include <limits>

namespace bundlesim {

/// Each piece is the cubic through four neighbouring quantiles. It is kept if it rises throughout
/// and meets the exact quantile at its middle.
Marginal::Marginal(Distribution distribution) : distribution_(std::move(distribution)) {
  constexpr double kMostError = 1e-5;  // As a share of the piece's rise.
  const auto exact = [&](double position) {
    return distribution_.at_score(position / kPiecesPerUnit - kReach);
  };
  // The quantiles before the piece, at its two ends, and after it.
  std::array<double, 4> q = {0, exact(-1), exact(0), exact(1)};
  for (int piece = 0; piece < kPieces; ++piece) {
    q = {q[1], q[2], q[3], exact(piece + 2)};
    const double rise = q[2] - q[1];
    if (rise == 0) {
      pieces_.push_back({q[1], 0, 0, 0});
      continue;
    }
    const double second = (q[0] + q[2]) / 2 - q[1];
    const double third = (q[3] - q[0]) / 6 - rise / 2;
    const Cubic fitted = {q[1], rise - second - third, second, third};
    // The slope stays above rise − |second| − 2|third|, and the error peaks at the middle.
    const bool good = !distribution_.discrete && std::abs(second) + 2 * std::abs(third) < rise &&
                      std::abs(cubic(fitted, 0.5) - exact(piece + 0.5)) <= kMostError * rise;
    pieces_.push_back(good ? fitted : Cubic{std::numeric_limits<double>::quiet_NaN(), 0, 0, 0});
  }
}

const PearsonCurve& Marginal::pearson() const {
  std::call_once(pearson_once_, [this] { pearson_.emplace(*this); });
  return *pearson_;
}

std::shared_ptr<const Marginal> MarginalCache::get(const Distribution& distribution) {
  const std::scoped_lock lock(mutex_);
  std::weak_ptr<const Marginal>& entry = marginals_[distribution.key];
  std::shared_ptr<const Marginal> marginal = entry.lock();
  if (!marginal) entry = marginal = std::make_shared<Marginal>(distribution);
  return marginal;
}

}  // namespace bundlesim
