#pragma once

#include <algorithm>
#include <array>
#include <mutex>

#include "designs/distributions/distribution.hpp"
#include "designs/distributions/pearson.hpp"

namespace bundlesim {

/// Turns standard normal scores into draws of a distribution. Every variable is drawn this way, so
/// that a change of distribution or correlation keeps the underlying random numbers.
///
/// Quantiles can take microseconds, so they are tabulated as cubics. Each piece is tested against
/// the exact quantile when it is built. One that fails, as at a jump, defers to the exact one.
class Marginal {
 public:
  /// Scores are clamped to this size, which changes one draw in 10^15.
  static constexpr int kReach = 8;

  explicit Marginal(Distribution distribution);

  bool discrete() const { return distribution_.discrete; }

  double operator()(double z) const {
    z = std::clamp<double>(z, -kReach, kReach);
    const double position = (z + kReach) * kPiecesPerUnit;
    const int piece = std::min(static_cast<int>(position), kPieces - 1);
    const double value = cubic(pieces_[piece], position - piece);
    return std::isnan(value) ? distribution_.at_score(z) : value;
  }

  /// Computed on first use.
  const PearsonCurve& pearson() const;

 private:
  static constexpr int kPiecesPerUnit = 64;
  static constexpr int kPieces = 2 * kReach * kPiecesPerUnit;
  using Cubic = std::array<double, 4>;

  static double cubic(const Cubic& c, double u) {
    return c[0] + u * (c[1] + u * (c[2] + u * c[3]));
  }

  Distribution distribution_;
  /// NaN where the piece defers.
  std::vector<Cubic> pieces_;
  mutable std::once_flag pearson_once_;
  mutable std::optional<PearsonCurve> pearson_;
};

/// Builds each distribution's table once. Any number of threads may share one.
class MarginalCache {
 public:
  std::shared_ptr<const Marginal> get(const Distribution& distribution);

 private:
  std::mutex mutex_;
  std::map<std::string, std::weak_ptr<const Marginal>> marginals_;
};

}  // namespace bundlesim
