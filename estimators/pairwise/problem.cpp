#include "estimators/pairwise/problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "estimators/pairwise/failure.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim::pairwise {
namespace {

/// A coefficient's equation has no root unless its covariate differs both ways within the pairs.
void check_separation(const Pairs& pairs) {
  std::vector<bool> rises(pairs.coefficients());
  std::vector<bool> falls(pairs.coefficients());
  for (const Comparison& comparison : pairs.comparisons) {
    for (int t = comparison.first_term; t < comparison.first_term + comparison.terms; ++t) {
      const auto choosers = comparison.choosers.values.col(pairs.indices() + t);
      const auto others = comparison.others.values.col(pairs.indices() + t);
      if (choosers.maxCoeff() > others.minCoeff()) rises[pairs.terms[t].parameter] = true;
      if (choosers.minCoeff() < others.maxCoeff()) falls[pairs.terms[t].parameter] = true;
    }
  }
  for (int p = 0; p < pairs.coefficients(); ++p) {
    if (rises[p] && falls[p]) continue;
    throw Failure(pairs.covariate(p).name +
                  (rises[p] || falls[p] ? " predicts a choice perfectly"
                                        : " never changes when the choice does") +
                  ", so " + pairs.parameters[p].name + " has no estimate");
  }
}

/// The goods share their normalised covariate's sign, so their evidence is pooled.
void check_signs(const Pairs& pairs, const Pilot& pilot) {
  Eigen::VectorXd evidence = Eigen::VectorXd::Zero(pairs.indices());
  for (int k = 0; k < pilot.t_ratios.size(); ++k) {
    const int index = pairs.comparisons[k].index;
    evidence[index < pairs.layout.goods ? 0 : index] += pilot.t_ratios[k];
  }
  for (int index = 0; index < pairs.indices(); ++index) {
    if (evidence[index] >= 0) continue;
    throw Failure(wrong_sign_fit(pairs.normalised_name(index)));
  }
}

}  // namespace

Problem::Problem(const Sample& sample, bool rho_b)
    : pairs(sample, free_parameters(sample.layout, rho_b)) {
  check_separation(pairs);
  const Pilot pilot = fit_pilot(pairs);
  check_signs(pairs, pilot);
  log_likelihood = pilot.log_likelihood;

  // A bundle with no free coefficient is matched on, but its own pairs say nothing of θ.
  const auto idle = [&](const Comparison& c) {
    return c.terms == 0 && c.index >= pairs.layout.goods;
  };
  std::vector<int> kept;
  for (int k = 0; k < std::ssize(pairs.comparisons); ++k) {
    if (!idle(pairs.comparisons[k])) kept.push_back(k);
  }
  std::erase_if(pairs.comparisons, idle);

  const auto count = std::ssize(kept);
  const int indices = pairs.indices();
  start.resize(pairs.coefficients() + count * indices);
  start.head(pairs.coefficients()) = pilot.theta;
  gains.resize(count);
  t_ratios.resize(count);
  scales.resize(indices, count);
  for (int k = 0; k < count; ++k) {
    const Comparison& comparison = pairs.comparisons[k];
    const int own = comparison.index;
    start.segment(pairs.coefficients() + k * indices, indices) = pilot.slopes.col(kept[k]);
    gains[k] = pilot.slopes(own, kept[k]);
    t_ratios[k] = pilot.t_ratios[kept[k]];
    for (int l = 0; l < indices; ++l) {
      scales(l, k) = pairs.spread(comparison, l, pilot.theta);
      if (scales(l, k) > 0) continue;
      throw Failure("the index of " + pairs.index_name(l) + " never differs within the pairs for " +
                    pairs.index_name(own));
    }
    // Given the instruments, only the normalised covariate moves the index. So it sets the scale
    // on which the bias arises, and unlike the index it is not inflated by a biased pilot.
    const double normalised =
        pairs.spread(comparison, own, Eigen::VectorXd::Zero(pairs.coefficients()));
    scales(own, k) = std::clamp(normalised, scales(own, k) / 2, scales(own, k));
  }
}

Equations Problem::equations(const Options& options) const {
  const double rate = options.number_or("rate", 1.0 / (pairs.indices() + 3));
  // In a window narrower than an index's own sampling error, which goes as 1/t, the equations are
  // far from linear within the interval. A panel needs more room, since a row has few partners.
  // Where the index is all but unknown, a window would itself set θ's scale, with false precision.
  const double room = pairs.layout.panel() ? 14 : 4;
  Eigen::VectorXd least = Eigen::VectorXd::Zero(pairs.indices());
  for (int k = 0; k < t_ratios.size(); ++k) {
    const double t = std::abs(t_ratios[k]);
    least[pairs.comparisons[k].index] =
        t < kWeakSlope ? std::numeric_limits<double>::infinity() : room / t;
  }
  Equations result{pairs, gains, scales};
  for (int k = 0; k < t_ratios.size(); ++k) {
    const Comparison& comparison = pairs.comparisons[k];
    const double share = std::pow(comparison.pairs() / 1000, -rate);
    for (int l = 0; l < pairs.indices(); ++l) {
      result.windows(l, k) *=
          options.number(l == comparison.index ? "c_own" : "c_other") * std::max(share, least[l]);
    }
  }
  return result;
}

std::string Problem::advice() const {
  Eigen::Index k = 0;
  if (t_ratios.minCoeff(&k) >= kWeakSlope) {
    return "too few pairs have nearly equal indices; try a larger c_own";
  }
  const int index = pairs.comparisons[k].index;
  return pairs.normalised_name(index) +
         ", the normalised covariate, has too little effect on the choice of " +
         pairs.index_name(index);
}

}  // namespace bundlesim::pairwise
