#pragma once

#include <vector>

namespace bundlesim {

class Marginal;

/// The Pearson correlation of g(Z₁) and g(Z₂) as a function of that of the normal scores, r.
/// By Mehler's formula it is Σ aₖ² rᵏ / Var g(Z), where aₖ are g's Hermite coefficients.
class PearsonCurve {
 public:
  explicit PearsonCurve(const Marginal& g);

  /// False if the variance is zero, infinite, or lies too far out in the tails to be measured.
  bool exists() const { return !shares_.empty(); }
  double observed(double latent) const;
  /// The inverse, for a value from observed(−1) to observed(1).
  double latent(double target) const;

  /// The same for this g and another, h: Σ aₖ bₖ rᵏ over the product of the standard deviations.
  PearsonCurve with(const PearsonCurve& other) const;

 private:
  /// aₖ² / Var g(Z) for k = 1, 2, ….
  std::vector<double> shares_;
  /// aₖ / sd g(Z).
  std::vector<double> coefficients_;
};

}  // namespace bundlesim
