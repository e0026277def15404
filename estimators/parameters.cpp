#include "estimators/parameters.hpp"

#include <bit>

namespace bundlesim {

OptionSpec rho_b_option() {
  return flag_option("rho_b", false,
                     "also estimate the common regressors' coefficients in each bundle");
}

Fit wrong_sign_fit(const std::string& covariate) {
  return failed_fit("the coefficient of the normalised covariate " + covariate + " is negative",
                    FailureKind::kSign, covariate);
}

std::vector<Parameter> free_parameters(const Layout& layout, bool rho_b) {
  std::vector<Parameter> parameters = parameters_of(layout);
  std::erase_if(parameters, [&](const Parameter& parameter) {
    return !rho_b && parameter.common && parameter.index >= layout.goods;
  });
  return parameters;
}

std::string parameter_refusal(const std::string& estimator, const Layout& layout, bool rho_b) {
  if (rho_b && (layout.common.empty() || layout.index_count() == layout.goods)) {
    return "rho_b needs a common regressor, and a covariate of the bundle to set its scale";
  }
  if (!free_parameters(layout, rho_b).empty()) return "";
  return estimator + " has nothing to estimate: each index has only its normalised covariate";
}

std::vector<Quantity> quantities_of(const std::vector<Parameter>& parameters) {
  std::vector<Quantity> quantities;
  quantities.reserve(parameters.size());
  for (const Parameter& parameter : parameters) quantities.push_back({parameter.name});
  return quantities;
}

bool enters(const Layout& layout, const Parameter& parameter, int index) {
  return parameter.index == (parameter.common ? index : owner_of_slopes(layout, index));
}

std::vector<GoodSet> bundles_of_two(const Layout& layout) {
  std::vector<GoodSet> bundles = bundles_of(layout.goods);
  std::erase_if(bundles, [](GoodSet goods) { return std::popcount(goods) != 2; });
  return bundles;
}

Eigen::VectorXd covariate_values(const Sample& sample, const Parameter& parameter, int index) {
  return (parameter.common ? sample.common : sample.x[index]).col(parameter.column);
}

}  // namespace bundlesim
