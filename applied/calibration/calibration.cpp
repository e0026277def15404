#include "applied/calibration/calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "applied/calibration/levels.hpp"
#include "applied/fitting/blocks.hpp"
#include "applied/fitting/scaling.hpp"
#include "estimators/logit/bundle_logit.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim {
namespace {

/// With fixed effects where the sample allows them. It heeds outliers only if the estimator did.
/// Each index's scale is above zero.
BundleLogit calibrating_logit(const Sample& whole, const Estimation& estimation) {
  const Sample sample =
      estimation.method.traits(whole.layout).parametric ? whole : winsorised(whole);
  const auto rises = [&](const BundleLogit& logit, int index) {
    return logit.t_ratio(logit.normalised(index)) > 0;
  };
  BundleLogit logit(sample, sample.layout.panel() ? FixedEffects::kAll : FixedEffects::kNone,
                    false);
  if (sample.layout.panel() && logit.maximum().outcome == LogitMaximum::Outcome::kCollinear) {
    logit = BundleLogit(sample, FixedEffects::kNone, false);
  }
  for (int i = 0; i < sample.layout.index_count(); ++i) {
    if (rises(logit, i)) continue;
    throw std::runtime_error(
        fmt::format("no design was saved: a logit does not find that choices follow {} with the "
                    "sign of the fit{}",
                    estimation.data.layout.indices[i].covariates[0].name,
                    logit.failure().empty() ? "" : " (" + logit.failure() + ")"));
  }
  return logit;
}

/// The estimates, and a logit's for the coefficients that the estimator leaves out.
std::vector<std::pair<Parameter, double>> complete_coefficients(const Sample& sample,
                                                                const Estimation& estimation,
                                                                Calibration& calibration) {
  std::vector<std::pair<Parameter, double>> values;
  values.reserve(estimation.coefficients.size());
  for (const Coefficient& c : estimation.coefficients) {
    values.emplace_back(c.parameter, c.estimate.value);
  }
  const auto lacking = [&](const Parameter& parameter) {
    return std::ranges::none_of(estimation.coefficients, [&](const Coefficient& c) {
      return c.parameter.name == parameter.name;
    });
  };
  if (std::ranges::none_of(free_parameters(sample.layout, false), lacking)) return values;
  const BundleLogit logit = calibrating_logit(sample, estimation);
  const Eigen::VectorXd& theta = logit.maximum().coefficients;
  for (int k = 0; k < std::ssize(logit.parameters()); ++k) {
    const Parameter& parameter = logit.parameters()[k];
    if (!lacking(parameter)) continue;
    values.emplace_back(parameter, theta[k] / theta[logit.normalised(parameter.index)]);
    calibration.borrowed.push_back(parameter.name);
  }
  return values;
}

/// The sample in which each index has its own value as its one covariate.
Sample sample_of_indices(Sample sample, const std::vector<std::pair<Parameter, double>>& values) {
  for (int i = 0; i < sample.layout.index_count(); ++i) {
    Eigen::VectorXd index = sample.x[i].col(0);
    for (const auto& [parameter, value] : values) {
      if (enters(sample.layout, parameter, i))
        index += value * covariate_values(sample, parameter, i);
    }
    sample.x[i] = index;
    sample.layout.indices[i].covariates = {{sample.layout.indices[i].covariates[0].name}};
  }
  sample.common.resize(sample.rows(), 0);
  sample.layout.common.clear();
  return sample;
}

/// Mundlak's device: a pooled logit tells how much a person's mean index adds to the index itself.
Eigen::MatrixXd lasting_tastes(Sample indices) {
  Eigen::MatrixXd means(indices.rows(), indices.layout.goods);
  for (int j = 0; j < indices.layout.goods; ++j) {
    Eigen::MatrixXd& x = indices.x[j];
    for (int i = 0; i < indices.people(); ++i) {
      const int first = indices.first_row[i];
      const int count = indices.first_row[i + 1] - first;
      means.col(j).segment(first, count).setConstant(x.col(0).segment(first, count).mean());
    }
    x.conservativeResize(Eigen::NoChange, 2);
    x.col(1) = means.col(j);
    indices.layout.indices[j].covariates.push_back({"mean"});
  }
  const BundleLogit logit(indices, FixedEffects::kNone, false);
  means.rowwise() -= means.colwise().mean().eval();
  const Eigen::VectorXd& theta = logit.maximum().coefficients;
  for (int j = 0; j < indices.layout.goods; ++j) {
    const int slope = owner_of_slopes(indices.layout, j);
    const int unit = logit.normalised(j);
    const bool known = !std::isnan(logit.t_ratio(slope)) && logit.t_ratio(unit) > 0;
    means.col(j) *= known ? theta[slope] / theta[unit] : 0;
  }
  return means;
}

}  // namespace

void check_can_calibrate(const Dataset& data) {
  if (data.sample.layout.width(0) > 0) return;
  throw InputError("--save-design",
                   "a design needs a regressor that differs between the goods, and these data have "
                   "none");
}

Calibration calibrate(const Dataset& data, const Estimation& estimation) {
  Sample sample = data.sample;
  const Layout& layout = data.sample.layout;
  for (const Normalisation& n : estimation.normalisations) {
    for (const int block : sharing_blocks(layout, n.index)) sample.x[block].col(0) *= n.sign;
  }
  Calibration calibration;
  const auto values = complete_coefficients(sample, estimation, calibration);
  for (const auto& [parameter, value] : values) {
    calibration.coefficients.emplace_back(parameter.name, value);
  }

  Sample indices = sample_of_indices(std::move(sample), values);
  const BundleLogit logit = calibrating_logit(indices, estimation);
  const auto scale = [&](int i) { return logit.maximum().coefficients[logit.normalised(i)]; };
  calibration.noise = 1 / scale(0);
  if (layout.panel()) calibration.lasting = lasting_tastes(indices);
  for (int i = 0; i < layout.index_count(); ++i) {
    calibration.index_weights.push_back(scale(i) / scale(0));
    if (layout.panel() && i < layout.goods) indices.x[i] += calibration.lasting.col(i);
    indices.x[i] *= scale(i);
  }

  const Levels levels = match_levels(indices, Stream(estimation.seed, "calibration", 0, 0));
  for (const GoodSet owner : constants_beside(FixedEffects::kNone, layout.goods)) {
    const double unit =
        std::has_single_bit(owner) ? 1 / scale(std::countr_zero(owner)) : calibration.noise;
    calibration.coefficients.emplace_back(intercept_name(layout.goods, owner),
                                          levels.constants[owner] * unit);
  }
  for (const double spread : levels.spreads) {
    calibration.taste_spreads.push_back(spread * calibration.noise);
  }
  return calibration;
}

}  // namespace bundlesim
