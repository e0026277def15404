#include "designs/distributions/pearson.hpp"

#include <algorithm>
#include <numeric>

#include "designs/distributions/marginal.hpp"

namespace bundlesim {
namespace {

// The curve needs the Hermite coefficients of g, which may jump, as a Bernoulli's does. So g is
// replaced by a fine staircase, for which every such integral has a closed form, and coefficients
// are added until they account for nearly all of its variance.
constexpr double kStairWidth = 0x1p-9;
constexpr double kJumpWidth = 0x1p-30;
constexpr int kMostTerms = 2000;
/// Shares of the variance: what the series may leave out, and what may lie beyond the table.
constexpr double kVarianceLeft = 1e-6;
constexpr double kVarianceInTails = 1e-4;

struct Stair {
  double z;
  double rise;
};

/// Halves the interval until it is narrow, and goes on where the rise is lopsided, to find a jump.
void add_stairs(const Marginal& g, double low, double high, double g_low, double g_high,
                std::vector<Stair>& stairs) {
  const double rise = g_high - g_low;
  if (!(rise > 0)) return;
  const double middle = (low + high) / 2;
  const double g_middle = g(middle);
  const bool lopsided = std::abs((g_middle - g_low) / rise - 0.5) > 0.25;
  if (high - low <= (lopsided ? kJumpWidth : kStairWidth)) {
    stairs.push_back({middle, rise});
    return;
  }
  add_stairs(g, low, middle, g_low, g_middle, stairs);
  add_stairs(g, middle, high, g_middle, g_high, stairs);
}

/// The sum over pairs of stairs of rise · rise′ · Cov(Z > z, Z > z′), which has no cancellation.
double staircase_variance(const std::vector<Stair>& stairs) {
  double variance = 0;
  double before = 0;
  for (const auto& [z, rise] : stairs) {
    const double own = rise * normal_cdf(z);
    variance += rise * normal_cdf(-z) * (own + 2 * before);
    before += own;
  }
  return variance;
}

}  // namespace

PearsonCurve::PearsonCurve(const Marginal& g) {
  constexpr double kReach = Marginal::kReach;
  std::vector<Stair> stairs;
  add_stairs(g, -kReach, kReach, g(-kReach), g(kReach), stairs);
  const double variance = staircase_variance(stairs);
  const double extreme = std::max(g(kReach) - g(0), g(0) - g(-kReach));
  if (!(extreme * extreme * normal_cdf(-kReach) < kVarianceInTails * variance)) return;

  // By parts, aₖ = Σ rise · φ(z) · hₖ₋₁(z) / √k, where h are the orthonormal Hermite polynomials.
  std::vector<double> previous(stairs.size());
  std::vector<double> current;
  current.reserve(stairs.size());
  for (const auto& [z, rise] : stairs) {
    current.push_back(rise * std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi));
  }
  double rest = 1;
  for (int k = 1; k <= kMostTerms && rest > kVarianceLeft; ++k) {
    const double root_before = std::sqrt(k - 1);
    const double root = std::sqrt(k);
    double sum = 0;
    for (std::size_t i = 0; i < stairs.size(); ++i) {
      sum += current[i];
      previous[i] = (stairs[i].z * current[i] - root_before * previous[i]) / root;
    }
    std::swap(previous, current);
    shares_.push_back(sum * sum / k / variance);
    coefficients_.push_back(sum / root / std::sqrt(variance));
    rest -= shares_.back();
  }
  // Split between an odd and an even power, the rest counts in full at 1 and cancels at −1.
  shares_.insert(shares_.end(), 2, rest / 2);
}

PearsonCurve PearsonCurve::with(const PearsonCurve& other) const {
  if (coefficients_ == other.coefficients_) return *this;
  PearsonCurve both = *this;
  both.shares_.resize(std::min(coefficients_.size(), other.coefficients_.size()));
  for (std::size_t k = 0; k < both.shares_.size(); ++k) {
    both.shares_[k] = coefficients_[k] * other.coefficients_[k];
  }
  return both;
}

double PearsonCurve::observed(double latent) const {
  return std::accumulate(shares_.rbegin(), shares_.rend(), 0.0,
                         [&](double sum, double share) { return (sum + share) * latent; });
}

double PearsonCurve::latent(double target) const {
  if (target == 0 || target == 1) return target;
  double low = -1;
  double high = 1;
  while (high - low > 1e-12) {
    const double middle = (low + high) / 2;
    (observed(middle) < target ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace bundlesim
