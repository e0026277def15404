#include "applied/estimation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "applied/checks/fit_memory.hpp"
#include "applied/checks/specification.hpp"
#include "applied/checks/suitability.hpp"
#include "applied/fitting/blocks.hpp"
#include "applied/fitting/fitter.hpp"
#include "applied/fitting/sensitivity.hpp"
#include "applied/fitting/shares.hpp"
#include "applied/fitting/user_units.hpp"
#include "applied/remarks/advice.hpp"
#include "applied/remarks/remarks.hpp"
#include "estimators/logit/ratios.hpp"

namespace bundlesim {
namespace {

std::string draws_text(int draws) {
  if (draws == 0) return "";
  return fmt::format(" with {} bootstrap draws (--set bootstrap=0 skips them)", draws);
}

[[noreturn]] void fail_estimation(const Estimation& estimation, const Fit& fit) {
  std::string text = fmt::format("{} failed on {}: {}", estimation.method.estimator->name(),
                                 estimation.data.source, fit.failure);
  for (const Normalisation& n : estimation.normalisations) {
    const std::string& column = estimation.data.layout.indices[n.index].covariates[0].name;
    const bool blamed = fit.failure_kind == FailureKind::kSign && fit.failure_column == column;
    if (!blamed && std::abs(n.t_ratio) < 2) {
      text += fmt::format(
          ". The cause may be that {}, which sets the scale, has little effect: a "
          "logit gives it a t ratio of {:.1f}",
          column, n.t_ratio);
      break;
    }
    if (blamed && n.t_ratio >= kWeakNormalisation) {
      text += fmt::format("{}. {}", n.sign < 0 ? " once it is negated" : "",
                          disagreement_on_sign(estimation, n, -n.sign));
      break;
    }
    if (n.basis != Normalisation::Basis::kGiven || !(blamed || n.t_ratio < 0)) continue;
    text += fmt::format("{}. {} says that {} {} utility, and the data point the other way",
                        blamed && n.sign < 0 ? " once it is negated" : "", sign_flag(n), column,
                        n.sign < 0 ? "lowers" : "raises");
    break;
  }
  if (fit.failure_kind == FailureKind::kOther) throw FitFailure(text);
  throw std::runtime_error(text);
}

/// Passes on an estimation that lacks something.
void report_interim(const EstimationSettings& settings, Estimation estimation, const char* lack) {
  estimation.warnings.insert(estimation.warnings.begin(), lack);
  settings.interim(estimation);
}

}  // namespace

bool Estimation::has_intervals() const {
  const auto has_one = [](const auto& item) { return !std::isnan(item.estimate.lower); };
  return std::ranges::any_of(coefficients, has_one) || std::ranges::any_of(constants, has_one);
}

Estimation estimate(Dataset data, const Method& method, const EstimationSettings& settings) {
  const Estimator& estimator = *method.estimator;
  Sample& sample = data.sample;
  if (const std::string reason = obstacle_to(method, data); !reason.empty()) {
    throw InputError(data.summary.source, reason);
  }
  if (settings.sensitivity) check_has_bandwidths(method, sample.layout);
  Fitter fitter(settings);
  fitter.execute([&] { check_fit_memory(data, method, settings.memory_budget); });

  const Traits traits = method.traits(sample.layout);
  const Dataset trial = trial_data(data);
  Estimation start;
  start.data = data.summary;
  start.method = method;
  start.seed = settings.seed;
  start.standardised = settings.standardise && !traits.parametric;
  start.notes = data.summary.notes;
  start.warnings = data.summary.warnings;
  note_shared_columns(start, sample);
  if (!sample.weights.empty()) start.weighted_shares = choice_shares(sample);
  const Scales scales =
      start.standardised ? standardise(sample, traits.robust_scale) : unit_scales(sample.layout);
  // Without a search or draws, a fit mostly fails with a wrong sign, and the one success is final.
  std::vector<Fit> whole_fits;
  const auto try_signs = [&] {
    if (traits.box || traits.draws > 0) return fitter.fit_to_compare_signs(sample, method);
    const Fit fit = fitter.fit(sample, method, "", true);
    return fit.ok() ? whole_fits.emplace_back(fit) : fit;
  };
  start.normalisations = settle_signs(sample, data.signs, estimator.minimises(), try_signs,
                                      normalised_t_ratios(sample, !traits.pools_periods));
  check_specification(data, start);

  const auto fitted = [&](const Method& how, const std::string& purpose, bool whole) {
    const Fit fit =
        whole_fits.size() == 1 ? whole_fits[0] : fitter.fit(sample, how, purpose, whole);
    if (!fit.ok()) fail_estimation(start, fit);
    Estimation estimation = with_fit(start, how, fit, scales);
    add_remarks(estimation, fit);
    return estimation;
  };
  if (traits.draws > 0 && settings.interim) {
    report_interim(settings, fitted(method.point_estimates_only(), "", false),
                   "The bootstrap did not finish, so these are the point estimates alone.");
  }
  Estimation result = fitted(method, draws_text(traits.draws), true);
  add_advice(result, trial);
  if (!settings.sensitivity) return result;

  if (settings.interim) {
    report_interim(settings, result, "The fits at other bandwidths did not finish.");
  }
  add_sensitivity(result, [&](double factor, const Method& how) {
    const Fit fit = fitter.fit(sample, how, " at " + bandwidths_phrase(factor));
    BandwidthFit other{factor, how.options, fit.failure};
    if (!fit.ok()) return other;
    for (const Coefficient& c : with_fit(start, how, fit, scales).coefficients) {
      other.estimates.push_back(c.estimate);
    }
    return other;
  });
  return result;
}

std::vector<std::string> columns_of(const Layout& layout, const Parameter& parameter) {
  std::vector<std::string> names;
  for (const int block :
       sharing_blocks(layout, parameter.common ? layout.index_count() : parameter.index)) {
    names.push_back(block_covariates(layout, block)[parameter.column].name);
  }
  return names;
}

std::string owner_of(const DataSummary& data, const Parameter& parameter) {
  if (parameter.index == 0 && !parameter.common && !data.layout.separate_slopes) return "goods";
  return goods_label(data.layout.indices[parameter.index].goods, data.goods);
}

}  // namespace bundlesim
