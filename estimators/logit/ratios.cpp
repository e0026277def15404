#include "estimators/logit/ratios.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "estimators/inference/interval.hpp"
#include "numerics/student.hpp"

namespace bundlesim {

std::string weak_normalisation_warning(const std::string& covariate, double t_ratio,
                                       const std::string& judge) {
  return fmt::format(
      "the normalisation is weak: the coefficient of {} is near zero (a {} gives it a t ratio "
      "of {:.1f}), so ratios to it are unreliable, and so are their intervals; put first a "
      "covariate that matters more",
      covariate, judge, t_ratio);
}

Fit ratios_fit(const Sample& sample, const LogitMaximum& maximum,
               const std::vector<LogitRatio>& ratios, double level) {
  const double degrees = sample.clusters.empty() ? HUGE_VAL : sample.cluster_count() - 1;
  const double errors =
      std::isinf(degrees) ? normal_half_width(level) : student_half_width(level, degrees);
  const auto value = [&](int k) {
    return k < 0 ? 1 : maximum.covariance(k, k) == 0 ? kMissing : maximum.coefficients[k];
  };
  const auto v = [&](int k, int l) { return k < 0 || l < 0 ? 0 : maximum.covariance(k, l); };
  Fit fit;
  fit.criterion = maximum.log_likelihood;
  for (const auto& [k, by] : ratios) {
    const double ratio = value(k) / value(by);
    const double variance = v(k, k) - 2 * ratio * v(k, by) + ratio * ratio * v(by, by);
    const double error = std::sqrt(std::max(variance, 0.0)) / value(by);
    fit.estimates.push_back({ratio, ratio - errors * error, ratio + errors * error, error});
    fit.estimates.back().p_value = student_p_value(ratio / error, degrees);
    for (const LogitRatio& other : ratios) {
      const double second = value(other.of) / value(other.by);
      fit.covariance.push_back((v(k, other.of) - ratio * v(by, other.of) - second * v(k, other.by) +
                                ratio * second * v(by, other.by)) /
                               value(by) / value(other.by));
    }
  }
  return fit;
}

}  // namespace bundlesim
