#include "reports/summary/evidence.hpp"

#include <algorithm>
#include <cmath>

#include "model/scoring.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim::reports {
namespace {

/// A test statistic, which rises with the evidence against the null: how far the null lies outside
/// the interval, in its lengths or, if it is unbounded, in standard errors. Or minus the p-value.
double strength_against(const Estimate& fit, double null) {
  if (std::isnan(null)) return -fit.p_value;
  const double outside = std::fmax(fit.lower - null, null - fit.upper);
  for (const double unit : {fit.upper - fit.lower, fit.standard_error}) {
    if (std::isnormal(unit)) return outside / unit;
  }
  return outside;
}

double share_above(const std::vector<double>& values, double limit) {
  const auto above = std::ranges::count_if(values, [&](double value) { return value > limit; });
  return static_cast<double>(above) / static_cast<double>(values.size());
}

}  // namespace

double rejection(const Estimate& fit, const Evidence& evidence) {
  return std::isnan(evidence.null) ? rejects(fit, evidence.level) : 1 - covers(fit, evidence.null);
}

std::vector<double> error_ratio_terms(const Evidence& evidence) {
  TermMoments values;
  TermMoments variances;
  for (const Estimate& fit : evidence.fits) {
    if (!std::isfinite(fit.value + fit.standard_error)) continue;
    values.add(fit.value);
    variances.add(fit.standard_error * fit.standard_error);
  }
  std::vector<double> terms(evidence.fits.size(), kMissing);
  for (std::size_t row = 0; values.squares > 0 && row < terms.size(); ++row) {
    const Estimate& fit = evidence.fits[row];
    if (!std::isfinite(fit.standard_error)) continue;
    const double root = std::sqrt(variances.mean);
    const double reported = root_change(std::pow(fit.standard_error, 2) - variances.mean, root);
    const double actual = std::pow(fit.value - values.mean, 2) * values.count / values.squares - 1;
    terms[row] = (root + reported - root * actual / 2) / values.sd();
  }
  return terms;
}

// The critical value is a quantile of the test statistic under the null. An error in the size that
// it gives moves the power by the slope of power on size, which two nearby quantiles measure.
std::vector<double> adjusted_power_terms(const Evidence& evidence) {
  std::vector<double> terms(evidence.fits.size(), kMissing);
  std::vector<double> here;
  std::vector<double> at_null;
  for (std::size_t row = 0; row < evidence.under_null.size(); ++row) {
    terms[row] = strength_against(evidence.fits[row], evidence.null);
    if (std::isnan(terms[row])) continue;
    here.push_back(terms[row]);
    const double strength = strength_against(evidence.under_null[row], evidence.null);
    if (!std::isnan(strength)) at_null.push_back(strength);
  }
  constexpr double kRounding = 1e-9;
  const double size = 1 - evidence.level + kRounding;
  if (size * static_cast<double>(at_null.size()) < 1) {
    std::ranges::fill(terms, kMissing);
    return terms;
  }
  const auto critical = [&](double share) {
    return quantile_of(at_null, 1 - share, QuantileRank::kWhole);
  };
  const auto rise = [&](const std::vector<double>& strengths) {
    return share_above(strengths, critical(1.5 * size)) -
           share_above(strengths, critical(size / 2));
  };
  const double size_rise = rise(at_null);
  const double slope = size_rise > 0 ? rise(here) / size_rise : 0;
  const double weight =
      slope * static_cast<double>(here.size()) / static_cast<double>(at_null.size());
  const double limit = critical(size);
  const double reached = share_above(at_null, limit);
  for (std::size_t row = 0; row < terms.size(); ++row) {
    if (std::isnan(terms[row])) continue;
    const double strength = strength_against(evidence.under_null[row], evidence.null);
    const double excess = std::isnan(strength) ? 0 : (strength > limit ? 1 : 0) - reached;
    terms[row] = (terms[row] > limit ? 1 : 0) - weight * excess;
  }
  return terms;
}

}  // namespace bundlesim::reports
