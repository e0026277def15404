#pragma once

#include <string>
#include <vector>

#include "model/fit.hpp"
#include "model/options.hpp"
#include "model/sample.hpp"
#include "model/traits.hpp"

/// The coefficients of the estimators that fit all indices at once.
namespace bundlesim {

OptionSpec rho_b_option();
inline Switch rho_b_switch() { return {Switch::Part::kBundleRho, "rho_b"}; }

/// The failure of a fit in which this normalised covariate lowers utility.
Fit wrong_sign_fit(const std::string& covariate);

/// β, γ and the ρ of each good and, if `rho_b`, of each bundle.
std::vector<Parameter> free_parameters(const Layout& layout, bool rho_b);

/// Why the estimator cannot estimate those, or "".
std::string parameter_refusal(const std::string& estimator, const Layout& layout, bool rho_b);

std::vector<Quantity> quantities_of(const std::vector<Parameter>& parameters);

/// The index whose β or γ this one has: that of the first good, for goods that share their slopes.
inline int owner_of_slopes(const Layout& layout, int index) {
  return index < layout.goods && !layout.separate_slopes ? 0 : index;
}

/// The bundles of two goods.
std::vector<GoodSet> bundles_of_two(const Layout& layout);

/// Whether the parameter is a coefficient of this index.
bool enters(const Layout& layout, const Parameter& parameter, int index);

/// What the parameter multiplies in an index that it enters.
Eigen::VectorXd covariate_values(const Sample& sample, const Parameter& parameter, int index);

}  // namespace bundlesim
