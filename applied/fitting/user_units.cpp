#include "applied/fitting/user_units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/scoring.hpp"

namespace bundlesim {
namespace {

/// An estimate of the fit, and what turns it into the user's units.
struct ReportedQuantity {
  std::size_t position;
  double factor;
};

Eigen::MatrixXd reported_covariance(const Fit& fit, const std::vector<ReportedQuantity>& reported) {
  Eigen::MatrixXd covariance(reported.size(), reported.size());
  for (int row = 0; row < covariance.rows(); ++row) {
    for (int column = 0; column <= row; ++column) {
      const ReportedQuantity& a = reported[row];
      const ReportedQuantity& b = reported[column];
      const double error = row == column ? fit.estimates[a.position].standard_error : kMissing;
      const double entry = fit.covariance.empty()
                               ? error * error
                               : fit.covariance[a.position * fit.estimates.size() + b.position];
      covariance(row, column) = covariance(column, row) = entry * a.factor * b.factor;
    }
  }
  return covariance;
}

Coefficient scaled_coefficient(const std::pair<double, double>& box, const Fit& fit,
                               const Parameter& parameter, const Estimate& e, double factor) {
  Coefficient c{parameter,
                {e.value * factor, e.lower * factor, e.upper * factor, e.standard_error * factor,
                 e.at_edge, e.p_value},
                box.first * factor,
                box.second * factor};
  for (const Curve& curve : fit.curves) {
    if (curve.parameter == parameter.name) c.curve = curve;
  }
  for (double& at : c.curve.at) at *= factor;
  return c;
}

/// The good or the bundle whose constant has this name, or 0.
GoodSet owner_of_intercept(const Layout& layout, const std::string& name) {
  GoodSet owner = layout.choices() - 1;
  while (owner > 0 && intercept_name(layout.goods, owner) != name) --owner;
  return owner;
}

/// As in a study, a standard error without an interval gets the normal one, which a note says.
std::vector<Estimate> with_normal_intervals(std::vector<Estimate> estimates, double level,
                                            std::vector<std::string>& notes) {
  if (std::isnan(level)) level = kUsualLevel;
  bool added = false;
  for (Estimate& e : estimates) {
    if (!std::isnan(e.lower) || std::isnan(e.standard_error)) continue;
    added = true;
    e = with_interval(e, level);
    if (std::isnan(e.p_value)) e.p_value = 2 * normal_cdf(-std::abs(e.value / e.standard_error));
  }
  if (added) {
    notes.push_back(fmt::format(
        "A standard error that came without an interval has the normal {:g}% one.", 100 * level));
  }
  return estimates;
}

}  // namespace

Estimation with_fit(Estimation estimation, const Method& method, const Fit& fit,
                    const Scales& scales) {
  const Layout& layout = estimation.data.layout;
  const std::vector<Parameter> parameters = parameters_of(layout);
  const std::vector<Quantity> quantities = method.estimator->quantities(layout, method.options);
  const Traits traits = method.traits(layout);
  const std::vector<Estimate> estimates =
      with_normal_intervals(fit.estimates, traits.level, estimation.notes);
  const Traits::Box ends = traits.box.value_or(Traits::Box());
  const std::pair box(method.number_or(ends.lower, kMissing),
                      method.number_or(ends.upper, kMissing));
  std::vector<ReportedQuantity> reported;
  std::vector<ReportedQuantity> constants;
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    const std::string& name = quantities[q].name;
    const Estimate& e = estimates[q];
    const auto parameter = std::ranges::find(parameters, name, &Parameter::name);
    const GoodSet owner = owner_of_intercept(layout, name);
    if (quantities[q].kind == Quantity::Kind::kTest) {
      estimation.tests.push_back({name, e});
    } else if (quantities[q].kind != Quantity::Kind::kCoefficient) {
      estimation.quantities.push_back({quantities[q], e});
    } else if (std::isnan(e.value)) {
      continue;
    } else if (parameter != parameters.end()) {
      const double factor = scales.coefficient_factor(layout, *parameter);
      estimation.coefficients.push_back(scaled_coefficient(box, fit, *parameter, e, factor));
      reported.push_back({q, factor});
    } else if (owner > 0 && !estimation.standardised) {
      estimation.constants.push_back({name, owner, e});
      constants.push_back({q, 1});
    } else {
      estimation.notes.push_back(name + " is left out: it is no coefficient of the model.");
    }
  }
  reported.insert(reported.end(), constants.begin(), constants.end());
  estimation.covariance = reported_covariance(fit, reported);
  estimation.method = method;
  estimation.criterion = fit.criterion;
  estimation.complements = fit.complements;
  estimation.choices = fit.choices;
  estimation.diagnostics = fit.diagnostics;
  for (Diagnostic& diagnostic : estimation.diagnostics) {
    diagnostic.value *= scales.of_covariate(layout, diagnostic.covariate);
  }
  return estimation;
}

}  // namespace bundlesim
