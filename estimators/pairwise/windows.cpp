#include "estimators/pairwise/windows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <vector>

#include "estimators/pairwise/overlap.hpp"
#include "model/fit.hpp"
#include "numerics/linear.hpp"

// A window is a constant, times the spread of the index, times a share that falls with the number
// of pairs. Two things keep that share from being too small.
//
// A weak index. In a window narrower than the index's own sampling error, which goes as 1/t, the
// equations are far from linear within the interval.
//
// Lumps. Where prices are smooth, the pairs in a window differ in the index as much one way as the
// other, whatever their covariates, and θ hardly depends on the local slope. Where prices come in
// clumps or seldom change, a difference in a covariate brings one in the index with it. θ is then a
// ratio to the slope, which a narrow window may hardly tell. The skew of such a ratio is its
// correlation with the slope over the slope's t ratio. So the own window is widened until that is
// small, and until it holds enough pairs that differ in each covariate for θ's error to stay within
// it. Both rest on the covariates and the pilot, and not on the estimate's own luck.
namespace bundlesim::pairwise {
namespace {

/// The least share, times the pilot's t ratio. A panel needs more, since a row has few partners.
constexpr double kRoom = 4;
constexpr double kRoomInPanel = 14;
constexpr double kMostSkew = 0.13;
/// With no window at all the skew can be 1/t, so no more is asked than this many times that.
constexpr double kSkewOverUnmatched = 1.25;
/// The most that a standard error of θ may move the index, in windows.
constexpr double kMostBlur = 1.5;
/// Where hardly any pair is offset, the few at the edge of a window would decide θ. So a window
/// that is blurred at all is widened until it is little more than the pilot.
constexpr double kBlurred = 0.8;
constexpr double kMostBlurWithoutOverlap = 0.3;
constexpr double kWidening = std::numbers::sqrt2;
constexpr int kMostWidenings = 16;

/// Indices × comparisons, before any widening for lumps.
Eigen::MatrixXd usual_shares(const Problem& problem, double rate) {
  const Pairs& pairs = problem.pairs;
  Eigen::VectorXd least = Eigen::VectorXd::Zero(pairs.indices());
  for (int k = 0; k < problem.t_ratios.size(); ++k) {
    // Where the index is all but unknown, a window would itself set θ's scale, with false
    // precision.
    const double t = std::abs(problem.t_ratios[k]);
    least[pairs.comparisons[k].index] = t < kWeakSlope
                                            ? std::numeric_limits<double>::infinity()
                                            : (pairs.layout.panel() ? kRoomInPanel : kRoom) / t;
  }
  Eigen::MatrixXd shares(pairs.indices(), problem.t_ratios.size());
  for (int k = 0; k < shares.cols(); ++k) {
    shares.col(k) = least.cwiseMax(std::pow(pairs.comparisons[k].pairs / 1000, -rate));
  }
  return shares;
}

/// What one comparison's window leaves unknown, if the local logit is right.
struct Resolution {
  double skew = 0;
  double blur = 0;
};

/// `unmatched` is the evaluation with no windows. NaN if something is not known at all.
Resolution resolution_of(const Equations& equations, const Eigen::VectorXd& point,
                         const Evaluation& unmatched) {
  const Pairs& pairs = equations.pairs;
  const Comparison& comparison = pairs.comparisons.front();
  const double gain = std::abs(equations.gains[0]);
  const Evaluation here = equations.at(point);
  // A cross-section's pairs are not independent: they tell no more than its people do.
  const double dependence =
      pairs.layout.panel() ? 1 : 2 * here.weight * comparison.rows / comparison.pairs;
  std::vector<int> unknowns(pairs.indices());
  std::iota(unknowns.begin(), unknowns.end(), equations.first_slope(0));
  const auto slope_variance = [&] {
    const Solution inverse = invert(here.metric(unknowns, unknowns), kSingularInFloats);
    return inverse ? dependence * inverse.x(comparison.index, comparison.index) : kMissing;
  };
  const double given_theta = slope_variance();
  double blur = 0;
  for (int t = comparison.first_term; t < comparison.first_term + comparison.terms; ++t) {
    const int p = pairs.terms[t].parameter;
    if (!(unmatched.metric(p, p) > 0)) continue;
    unknowns.push_back(p);
    const double usual_step = std::sqrt(unmatched.metric(p, p) / unmatched.weight) / gain;
    blur = std::max(blur, usual_step * std::sqrt(dependence / here.metric(p, p)));
  }
  return {std::sqrt(std::abs(slope_variance() - given_theta)) / gain,
          blur / equations.windows(comparison.index, 0)};
}

}  // namespace

Equations equations_of(const Problem& problem, const Options& options) {
  const Pairs& pairs = problem.pairs;
  const Eigen::MatrixXd shares =
      usual_shares(problem, options.number_or("rate", usual_rate(pairs.layout)));
  Equations result{pairs, problem.gains, options.number("c_other") * shares, problem.scales};
  for (int k = 0; k < shares.cols(); ++k) {
    const int own = pairs.comparisons[k].index;
    result.windows(own, k) =
        options.number("c_own") * std::max(shares(own, k), problem.least_own[k]);
  }
  result.windows.array() *= problem.scales.array();
  result.deal();
  return result;
}

Eigen::VectorXd shape_errors(const Problem& problem, const Equations& equations) {
  // For each unit of log odds that the window gained, and at most. Tastes that are skewed or
  // heavy-tailed gave errors of this size.
  constexpr double kShapeError = 0.2;
  const Pairs& pairs = problem.pairs;
  const Eigen::MatrixXd usual = usual_shares(problem, usual_rate(pairs.layout));
  Eigen::VectorXd errors = Eigen::VectorXd::Zero(pairs.coefficients());
  for (int k = 0; k < usual.cols(); ++k) {
    if (problem.least_own[k] == 0) continue;
    const Comparison& c = pairs.comparisons[k];
    const double gained = std::abs(problem.gains[k]) * equations.windows(c.index, k) *
                          (1 - usual(c.index, k) / problem.least_own[k]);
    for (int t = c.first_term; t < c.first_term + c.terms; ++t) {
      double& error = errors[pairs.terms[t].parameter];
      error = std::max(error, kShapeError * std::min(gained, 1.0));
    }
  }
  return errors;
}

Eigen::VectorXd least_own_windows(const Problem& problem) {
  const Pairs& pairs = problem.pairs;
  const int count = pairs.coefficients();
  const Eigen::VectorXd theta = problem.start.head(count);
  const Eigen::MatrixXd shares = usual_shares(problem, usual_rate(pairs.layout));
  Eigen::VectorXd least = Eigen::VectorXd::Zero(shares.cols());
  for (int k = 0; k < shares.cols(); ++k) {
    const int own = pairs.comparisons[k].index;
    if (std::isinf(shares(own, k))) continue;
    const Pairs one = pairs.with({pairs.comparisons[k]});
    Equations equations{one, problem.gains.segment(k, 1),
                        kOtherConstant * shares.col(k).cwiseProduct(problem.scales.col(k)),
                        problem.scales.col(k)};
    Eigen::VectorXd point(equations.unknowns());
    point << theta, problem.start.segment(count + k * pairs.indices(), pairs.indices());
    Equations open = equations;
    open.windows.setConstant(std::numeric_limits<double>::infinity());
    open.deal(kRoughPartners / 4);
    const Evaluation unmatched = open.at(point);
    const double most = std::max(kMostSkew, kSkewOverUnmatched / std::abs(problem.t_ratios[k]));
    double most_blur = kMostBlur;
    double share = shares(own, k);
    for (int widenings = 0; widenings < kMostWidenings; ++widenings) {
      // The correction for bias rests on half the window.
      equations.windows(own, 0) = kOwnConstant * share * problem.scales(own, k) / 2;
      equations.deal(kRoughPartners);
      const auto [skew, blur] = resolution_of(equations, point, unmatched);
      if (widenings == 0 && !(blur <= kBlurred) &&
          !unmatched_coefficients(one, theta, theta).empty()) {
        most_blur = kMostBlurWithoutOverlap;
      }
      if (skew <= most && blur <= most_blur) break;
      least[k] = share *= kWidening;
    }
  }
  return least;
}

}  // namespace bundlesim::pairwise
