#pragma once

#include <Eigen/Core>
#include <functional>
#include <vector>

#include "estimators/pairwise/batch.hpp"

namespace bundlesim::pairwise {

/// A cross-section is dealt into blocks so that about this many rows lie within reach of each one.
/// That makes time linear in the sample. The error comes from each person's mean over their
/// partners, which so many give well, and the sandwich counts what is lost. The halved windows bear
/// most of that error, and get more. Fewer serve where only a start or a width is wanted.
inline constexpr double kPartners = 2700;
inline constexpr double kHalvedPartners = 5000;
inline constexpr double kRoughPartners = 500;

struct Evaluation {
  Eigen::VectorXd score{};
  /// −∂score/∂point, the kernel's derivative included.
  Eigen::MatrixXd jacobian{};
  /// What a logit in the instruments would have as its information. It is positive definite, and
  /// near the Jacobian where the local logits fit.
  Eigen::MatrixXd metric{};
  /// The sum of the pairs' weights in the metric.
  double weight = 0;
};

/// The estimating equations at one set of windows. A point is θ and then the slopes a of each
/// comparison. With r a pair's residual (sums.hpp), they are Σ gain · r · Δz for θ, over all
/// comparisons, and Σ r · u for each one's slopes.
struct Equations {
  const Pairs& pairs;
  /// For each comparison. Any constants are valid, and the slopes a_kk are the efficient ones.
  Eigen::VectorXd gains{};
  /// Indices × comparisons, as are the spreads of which they are shares.
  Eigen::MatrixXd windows{};
  Eigen::MatrixXd scales{};
  /// For each comparison.
  std::vector<Deal> deals{};
  /// If set, hears from any thread what share of a pass over the pairs has just been done.
  std::function<void(double)> on_work{};

  int first_slope(int comparison) const {
    return pairs.coefficients() + comparison * pairs.indices();
  }
  int unknowns() const { return first_slope(static_cast<int>(pairs.comparisons.size())); }

  /// Sets the deals for these windows.
  void deal(double partners = kPartners);
  /// With each comparison's window on its own index halved.
  Equations halved() const;
  /// With its windows on the other indices halved instead.
  Equations others_halved() const;

  Evaluation at(const Eigen::VectorXd& point) const;

  /// Clusters × the columns of `projection`: for each cluster, the terms of the pairs that hold
  /// its people, times `projection`.
  Eigen::MatrixXd cluster_scores(const Eigen::VectorXd& point,
                                 const Eigen::MatrixXd& projection) const;
};

}  // namespace bundlesim::pairwise
