#pragma once

#include <compare>
#include <vector>

#include "estimators/first_stage/regression.hpp"
#include "estimators/numeric/kernel.hpp"

namespace bundlesim {

/// Product kernels for the continuous features, and Aitchison–Aitken's for the discrete ones.
struct KernelSmoother {
  int order = 4;
  /// For each feature: h if it is continuous, or 0 if it is constant; λ if it is discrete.
  std::vector<double> bandwidths;
  KernelFamily family = KernelFamily::kGaussian;
};

/// h = constant · scale · n^(−1/(2 · order + q)) for q continuous features, and λ = 1/n.
KernelSmoother rule_of_thumb(const Regression& regression, int order, double constant,
                             Scale scale = Scale::kSd);

/// Bandwidths that make the leave-one-out squared error small: first a common factor on those of
/// `start`, then each one by itself.
KernelSmoother cross_validated(const Regression& regression, KernelSmoother start);

/// The fit of `Regression::outcome` in each row, own observation included, not clipped.
Eigen::MatrixXd nadaraya_watson(const Regression& regression, const KernelSmoother& smoother);

}  // namespace bundlesim
