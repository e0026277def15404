#include "estimators/probit/probit.hpp"

#include <fmt/format.h>

#include <cmath>

#include "estimators/logit/complements.hpp"
#include "estimators/logit/parametric.hpp"
#include "estimators/parameters.hpp"
#include "estimators/probit/climb.hpp"

namespace bundlesim {
namespace {

/// With this standard error, a 95% interval for the correlation spans about half of its range.
constexpr double kVagueAtanh = 0.25;

/// Turns the last estimate from the correlation's atanh into the correlation.
void to_correlation(Fit& fit) {
  Estimate& e = fit.estimates.back();
  for (double* end : {&e.value, &e.lower, &e.upper}) *end = std::tanh(*end);
  const double slope = 1 - e.value * e.value;
  e.standard_error *= slope;
  if (fit.covariance.empty()) return;
  const auto count = std::ssize(fit.estimates);
  Eigen::Map<Eigen::MatrixXd> covariance(fit.covariance.data(), count, count);
  covariance.row(count - 1) *= slope;
  covariance.col(count - 1) *= slope;
}

class Probit final : public ParametricEstimator {
 public:
  std::string name() const override { return "probit"; }
  std::string description() const override {
    return "Maximum likelihood for two goods with an interaction and correlated normal tastes";
  }

  Traits traits(const Layout& layout, const Options& options) const override {
    Traits result = ParametricEstimator::traits(layout, options);
    result.complements_caveat =
        "The probit tells complementarity from correlated tastes by how each good's regressors "
        "move the choice of the other, and by its normal errors: skewed tastes can mislead it.";
    if (layout.panel())
      result.study_caveat = "The probit pools the periods, so fixed effects bias it.";
    return result;
  }

  std::string refusal(const Layout& layout, const Options& options) const override {
    if (layout.goods > 2) return "probit is for two goods";
    if (layout.width(0) == 0) {
      return "probit needs a regressor that differs between the goods, such as a price: without "
             "one, nothing tells an interaction from correlated tastes";
    }
    return options.flag("rho_b") ? parameter_refusal(name(), layout, true) : "";
  }

 private:
  std::vector<Quantity> own_quantities() const override {
    return {{"corr", Quantity::Kind::kValue, "correlation of the tastes for the goods"}};
  }

  Fit fit_at(const FitRequest& request, const Options& options) const override {
    const Sample& sample = request.sample;
    const BundleLogit logit(sample, FixedEffects::kNone, options.flag("rho_b"));
    if (logit.utilities().occurring.count() < 4) {
      return failed_fit(
          "it needs people who take neither good, each alone, and both; logit fits "
          "the choices that occur");
    }
    if (!logit.failure().empty()) return failed_fit(logit.failure());
    const ProbitMaximum top = maximise_probit(sample, logit);
    if (!top.failure.empty()) return failed_fit(top.failure);
    Fit fit = normalised_fit(request, options, logit.utilities(), top.maximum);
    if (!fit.ok()) return fit;

    const bool vague = fit.estimates.back().standard_error > kVagueAtanh;
    to_correlation(fit);
    if (vague) {
      fit.warnings.push_back(fmt::format(
          "the data can hardly tell the interaction from correlated tastes (the correlation may "
          "lie anywhere from {:.2f} to {:.2f}); that takes a larger sample, or "
          "regressors that move one good much and the other not",
          fit.estimates.back().lower, fit.estimates.back().upper));
    }
    if (top.impossible_rows > 0) {
      fit.warnings.push_back(fmt::format(
          "with normal tastes the choice is all but impossible in {} of the rows, which count for "
          "little in the fit; look for extreme values of the regressors",
          top.impossible_rows));
    }
    add_interactions(
        request, options,
        interactions_of(sample, logit.utilities(), top.maximum, options.number("level")), fit);
    return fit;
  }
};

}  // namespace

std::shared_ptr<const Estimator> make_probit() { return std::make_shared<Probit>(); }

}  // namespace bundlesim
