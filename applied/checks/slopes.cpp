#include "applied/checks/slopes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimators/logit/bundle_logit.hpp"
#include "numerics/moments.hpp"
#include "numerics/student.hpp"

namespace bundlesim {
namespace {

/// The logit is seldom the true model, and in a large sample its own bias would be significant. So
/// a gap must also be this share of the larger slope, and this share of the normalised covariate's
/// effect, each over one standard deviation.
constexpr double kLeastRelativeGap = 0.2;
constexpr double kLeastGapInEffect = 0.05;

/// Leaves out the columns that are constant for a good, as one that it lacks is. Gives for each
/// good the new place of each column, or −1.
std::vector<std::vector<int>> separate_varying_columns(Sample& sample) {
  std::vector<std::vector<int>> places(sample.layout.goods);
  sample.layout.separate_slopes = true;
  for (int j = 0; j < sample.layout.goods; ++j) {
    std::vector<Covariate>& covariates = sample.layout.indices[j].covariates;
    int kept = 0;
    for (int k = 0; k < sample.x[j].cols(); ++k) {
      const bool varies = sample.x[j].col(k).minCoeff() < sample.x[j].col(k).maxCoeff();
      places[j].push_back(varies ? kept : -1);
      if (!varies) continue;
      sample.x[j].col(kept) = sample.x[j].col(k);
      covariates[kept++] = covariates[k];
    }
    covariates.resize(kept);
    sample.x[j].conservativeResize(Eigen::NoChange, kept);
  }
  return places;
}

/// A column of one good.
struct GoodColumn {
  int good;
  int column;
};

struct SlopeGap {
  GoodColumn first;
  GoodColumn second;
  /// Of the two slopes, or of their ratios to the normalised ones.
  std::pair<double, double> values;
  /// 1 if the gap is too small to matter.
  double p_value;
};

SlopeGap slope_gap(const Sample& sample, const BundleLogit& logit, GoodColumn first,
                   GoodColumn second, bool as_ratios) {
  const Eigen::VectorXd& theta = logit.maximum().coefficients;
  const auto position = [&](GoodColumn c) {
    const auto found = std::ranges::find_if(logit.parameters(), [&](const Parameter& p) {
      return !p.common && p.index == c.good && p.column == c.column;
    });
    return c.column == 0 ? logit.normalised(c.good)
                         : static_cast<int>(found - logit.parameters().begin());
  };
  const int a = position(first);
  const int b = position(second);
  const int a_unit = logit.normalised(first.good);
  const int b_unit = logit.normalised(second.good);
  // Ratios are compared by their cross products, which are nearer to normal.
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(theta.size());
  gradient[a] = as_ratios ? theta[b_unit] : 1;
  gradient[b] = as_ratios ? -theta[a_unit] : -1;
  const double gap = gradient.dot(theta);
  if (as_ratios) {
    gradient[a_unit] = -theta[b];
    gradient[b_unit] = theta[a];
  }
  const double t =
      gap / std::sqrt(gradient.dot(times(logit.maximum().covariance, gradient).col(0)));

  const double unit = std::max(std::abs(theta[a_unit]), std::abs(theta[b_unit]));
  const double one = theta[a] / (as_ratios ? theta[a_unit] : unit);
  const double other = theta[b] / (as_ratios ? theta[b_unit] : unit);
  const auto spread = [&](int column) {
    return sd_of(Eigen::VectorXd(sample.x[first.good].col(column)));
  };
  const bool matters =
      std::abs(one - other) > std::max(kLeastRelativeGap * std::max(std::abs(one), std::abs(other)),
                                       kLeastGapInEffect * spread(0) / spread(first.column));
  return {
      first, second, {one, other}, matters ? student_p_value(t, sample.cluster_count() - 1) : 1};
}

std::string gap_text(const Layout& layout, const SlopeGap& gap, bool as_ratios) {
  const auto name = [&](GoodColumn c) { return layout.indices[c.good].covariates[c.column].name; };
  const auto [one, other] = gap.values;
  const bool swapped = std::abs(other) > std::abs(one);
  return fmt::format("in a logit, the slope of {} is {:.2f} times that of {}{} (p {})",
                     name(swapped ? gap.first : gap.second), swapped ? one / other : other / one,
                     name(swapped ? gap.second : gap.first),
                     as_ratios ? ", each in units of its good's first covariate" : "",
                     gap.p_value < 0.001 ? "< 0.001" : fmt::format("= {:.3f}", gap.p_value));
}

}  // namespace

SlopeFindings compare_slopes(Sample sample, FixedEffects effects, bool parametric, double chance) {
  const Layout& layout = sample.layout;
  const std::vector<std::vector<int>> places = separate_varying_columns(sample);
  if (std::ranges::any_of(places, [](const auto& own) { return own.empty() || own[0] < 0; }))
    return {};
  const BundleLogit logit(sample, effects, true);
  if (!logit.failure().empty() || sample.cluster_count() < 2) return {};
  std::vector<SlopeGap> faults;
  std::vector<SlopeGap> doubts;
  for (int j = 0; j < layout.goods; ++j) {
    for (int l = j + 1; l < layout.goods; ++l) {
      for (std::size_t k = 0; k < places[j].size(); ++k) {
        if (places[j][k] < 0 || places[l][k] < 0) continue;
        const bool as_ratios = k > 0 && !parametric;
        const SlopeGap gap =
            slope_gap(sample, logit, {j, places[j][k]}, {l, places[l][k]}, as_ratios);
        // No scale of the errors can turn a sign.
        const bool turned = std::min(logit.t_ratio(logit.normalised(j)),
                                     logit.t_ratio(logit.normalised(l))) < -kWeakNormalisation;
        if (!std::isnan(gap.p_value))
          (k > 0 || parametric || turned ? faults : doubts).push_back(gap);
      }
    }
  }
  const auto clearest = [&](const std::vector<SlopeGap>& gaps) -> std::string {
    const auto gap = std::ranges::min_element(gaps, {}, &SlopeGap::p_value);
    if (gaps.empty() || gap->p_value * static_cast<double>(gaps.size()) > chance) return "";
    return gap_text(layout, *gap, gap->first.column > 0 && !parametric);
  };
  return {clearest(faults), clearest(doubts)};
}

}  // namespace bundlesim
