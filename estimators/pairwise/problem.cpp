#include "estimators/pairwise/problem.hpp"

#include <algorithm>
#include <tuple>
#include <vector>

#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/faults.hpp"
#include "estimators/pairwise/spread.hpp"
#include "estimators/pairwise/windows.hpp"
#include "estimators/parameters.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

/// The goods share their normalised covariate's sign, so their evidence is pooled.
void check_signs(const Pairs& pairs, const Pilot& pilot) {
  Eigen::VectorXd evidence = Eigen::VectorXd::Zero(pairs.indices());
  for (int k = 0; k < pilot.t_ratios.size(); ++k) {
    const int index = pairs.comparisons[k].index;
    evidence[owner_of_slopes(pairs.layout, index)] += pilot.t_ratios[k];
  }
  for (int index = 0; index < pairs.indices(); ++index) {
    if (evidence[index] >= 0) continue;
    throw Failure(wrong_sign_fit(pairs.normalised_name(index)));
  }
}

/// Blocks that are dealt from these lists are then alike, whatever the order of the sample.
void sort_by_own_index(Pairs& pairs, const Eigen::VectorXd& theta) {
  const Eigen::MatrixXd indices = crossed(pairs.loadings(theta), pairs.rows->values);
  for (Comparison& comparison : pairs.comparisons) {
    for (std::vector<int>* side : {&comparison.choosers, &comparison.others}) {
      std::vector<std::tuple<double, double, int>> keys;
      keys.reserve(side->size());
      for (const int row : *side) {
        keys.emplace_back(indices(comparison.index, row), indices.col(row).sum(), row);
      }
      std::ranges::sort(keys);
      std::ranges::transform(keys, side->begin(), [](const auto& key) { return std::get<2>(key); });
    }
  }
}

}  // namespace

Problem::Problem(const Sample& sample, bool rho_b)
    : pairs(sample, free_parameters(sample.layout, rho_b)) {
  check_shared_covariates(sample);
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
    scales.col(k) = spreads_within(pairs, comparison, pairs.loadings(pilot.theta));
    for (int l = 0; l < indices; ++l) {
      if (scales(l, k) > 0) continue;
      throw Failure("the index of " + pairs.index_name(l) + " never differs within the pairs for " +
                    pairs.index_name(own));
    }
    // Given the instruments, only the normalised covariate moves the index. So it sets the scale
    // on which the bias arises, and unlike the index it is not inflated by a biased pilot.
    const double normalised =
        spreads_within(pairs, comparison, Eigen::VectorXd::Unit(pairs.columns(), own))[0];
    scales(own, k) = std::clamp(normalised, scales(own, k) / 2, scales(own, k));
  }
  if (!pairs.layout.panel()) sort_by_own_index(pairs, pilot.theta);
  least_own = least_own_windows(*this);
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
