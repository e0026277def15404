#pragma once

#include "estimators/logit/ratios.hpp"
#include "model/estimator.hpp"

namespace bundlesim {

/// Maximum likelihood for linear utilities, reported on the normalisation of the other estimators.
/// Its quantities are the free parameters, the constants if the options ask, with separate slopes
/// the scale of each good after the first, its own, and the interactions if the options ask.
class ParametricEstimator : public Estimator {
 public:
  bool takes_weights() const override { return true; }
  bool takes_clusters() const override { return true; }
  std::vector<OptionSpec> options() const override;
  std::vector<Switch> switches() const override;
  Traits traits(const Layout& layout, const Options& options) const override;
  std::vector<Quantity> quantities(const Layout& layout, const Options& options) const override;
  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override;
  std::vector<Fit> fit(const FitRequest& request) const override;

 protected:
  virtual FixedEffects fixed_effects(const Options& /*options*/) const {
    return FixedEffects::kNone;
  }
  /// The coefficients that its maximum has beyond those of the utilities.
  virtual std::vector<Quantity> own_quantities() const { return {}; }
  virtual Fit fit_at(const FitRequest& request, const Options& options) const = 0;

  /// All quantities but the interactions, NaN for a coefficient that is not free. It fails if a
  /// divisor is negative, and warns if one is weak.
  Fit normalised_fit(const FitRequest& request, const Options& options,
                     const LinearUtilities& utilities, const LogitMaximum& maximum) const;
};

}  // namespace bundlesim
