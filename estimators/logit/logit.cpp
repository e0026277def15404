#include "estimators/logit/logit.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/inference/interval.hpp"
#include "estimators/logit/likelihood.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim {
namespace {

/// The model's free parameters come first among the coefficients. Those of the normalised
/// covariates follow, of the goods and then of each bundle, and last the constants.
struct Specification {
  Specification(const Sample& sample, const std::vector<Parameter>& parameters)
      : layout(sample.layout), free(static_cast<int>(parameters.size())) {
    const auto add = [&](int coefficient, int index, const Eigen::VectorXd& values) {
      // Centring moves only the constants, and keeps the information matrix well conditioned.
      terms.push_back({coefficient, layout.indices[index].goods, values.array() - values.mean()});
    };
    for (int i = 0; i < layout.index_count(); ++i) {
      add(normalised(i), i, sample.x[i].col(0));
      for (int c = 0; c < free; ++c) {
        if (enters(layout, parameters[c], i)) add(c, i, covariate_values(sample, parameters[c], i));
      }
    }
    coefficients = normalised(layout.index_count() - 1) + 1;
    for (int goods = 1; goods < layout.choices(); ++goods) {
      terms.push_back(
          {coefficients++, static_cast<GoodSet>(goods), Eigen::VectorXd::Ones(sample.rows())});
    }
  }

  int normalised(int index) const { return free + std::max(0, index - layout.goods + 1); }

  const Layout& layout;
  int free;
  int coefficients = 0;
  std::vector<LogitTerm> terms;
};

/// Coefficient k over coefficient `by`, with its error by the delta method.
Estimate ratio_of(const LogitMaximum& maximum, int k, int by, double level) {
  const Eigen::MatrixXd& v = maximum.covariance;
  const double ratio = maximum.coefficients[k] / maximum.coefficients[by];
  const double variance = v(k, k) - 2 * ratio * v(k, by) + ratio * ratio * v(by, by);
  const double error = std::sqrt(std::max(variance, 0.0)) / maximum.coefficients[by];
  const double half = normal_half_width(level) * error;
  return {ratio, ratio - half, ratio + half, error};
}

Fit fit_logit(const FitRequest& request, const Options& options) {
  const Sample& sample = request.sample;
  for (int choice = 0; choice < sample.layout.choices(); ++choice) {
    if (std::ranges::count(sample.choice, choice) > 0) continue;
    return failed_fit("nobody chose " +
                      (choice == 0 ? "no good" : "the goods " + set_name(choice)) +
                      ", so a constant of the logit is infinite");
  }
  const std::vector<Parameter> parameters = free_parameters(sample.layout, options.flag("rho_b"));
  const Specification specification(sample, parameters);
  const std::optional<LogitMaximum> maximum =
      maximise_logit(sample, specification.terms, specification.coefficients);
  if (!maximum) {
    return failed_fit(
        "the likelihood has no unique maximum: regressors are collinear or predict a choice "
        "perfectly");
  }
  Fit fit;
  fit.criterion = maximum->log_likelihood;
  for (int k = 0; k < specification.free; ++k) {
    const int by = specification.normalised(parameters[k].index);
    const int index = parameters[k].index < sample.layout.goods ? 0 : parameters[k].index;
    const std::string& name = sample.layout.indices[index].covariates[0].name;
    const double t = maximum->coefficients[by] / std::sqrt(maximum->covariance(by, by));
    if (!(t > 0))
      return failed_fit("the coefficient of the normalised covariate " + name + " is negative");
    fit.estimates.push_back(ratio_of(*maximum, k, by, options.number("level")));
    const std::string label = "t ratio of the normalised covariate " + name;
    if (!request.explain || std::ranges::count(fit.diagnostics, label, &Diagnostic::name) > 0)
      continue;
    fit.diagnostics.push_back({label, t, ""});
    if (t < 3)
      fit.warnings.push_back("the coefficient of " + name +
                             " is near zero, so ratios to it are unreliable");
  }
  return fit;
}

class Logit final : public Estimator {
 public:
  std::string name() const override { return "logit"; }
  std::string description() const override {
    return "Maximum likelihood for the bundle logit, a parametric rival";
  }
  std::vector<OptionSpec> options() const override { return {rho_b_option(), level_option()}; }

  std::string refusal(const Layout& layout, const Options& options) const override {
    return parameter_refusal(name(), layout, options.flag("rho_b"));
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& options) const override {
    return quantities_of(free_parameters(layout, options.flag("rho_b")));
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> /*grid*/) const override {
    double terms = layout.choices();
    for (int i = 0; i < layout.index_count(); ++i) terms += layout.width(i) + layout.common_count();
    return whole_bytes(8 * terms * static_cast<double>(people) * (layout.periods + 3));
  }

  std::vector<Fit> fit(const FitRequest& request) const override {
    std::vector<Fit> fits;
    for (const Options& options : request.grid) fits.push_back(fit_logit(request, options));
    return fits;
  }
};

}  // namespace

std::shared_ptr<const Estimator> make_logit() { return std::make_shared<Logit>(); }

}  // namespace bundlesim
