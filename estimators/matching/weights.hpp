#pragma once

#include <compare>
#include <vector>

#include "estimators/matching/pairs.hpp"
#include "estimators/numeric/aligned.hpp"
#include "estimators/numeric/kernel.hpp"
#include "estimators/numeric/scale.hpp"

namespace bundlesim {

/// How a step matches its continuous variables: h = factor · σ̂.
struct Smoothing {
  /// What σ̂ is the scale of.
  enum class Basis { kVariable, kDifference };

  int order = 2;
  double factor = 1;
  Basis basis = Basis::kVariable;
  Scale scale = Scale::kSd;
  KernelFamily family = KernelFamily::kGaussian;

  auto operator<=>(const Smoothing&) const = default;
};

/// The kernel of a step on one sample.
struct Matching {
  Matching(const Sample& sample, const StepPlan& plan, const Smoothing& smoothing,
           const Coefficients& earlier);

  /// With every bandwidth multiplied.
  Matching widened(double factor) const;

  Kernel kernel;
  /// For each term and each of its smooth variables. 0 for a variable that does not vary, which
  /// takes no part, and for one that changes alike for everyone, which is a fault (faults.hpp).
  std::vector<std::vector<double>> bandwidths;
};

/// A number for each pair, by `Pairs::number`.
using PairWeights = Aligned<double>;

/// The paper's weights, with kernel constants and 1/h. Without `earlier`, the kernels of fitted
/// indices are left at their value at zero, for the caller to multiply in.
PairWeights weigh(const Sample& sample, const StepPlan& plan, const Pairs& pairs,
                  const Matching& matching, const Coefficients* earlier);

double largest_weight(const Pairs& pairs, const PairWeights& weights);

/// Σ weight · sgn(Δz'θ).
double rank_criterion(const Pairs& pairs, const PairWeights& weights, const Point& theta);

/// (Σ|weight|)² / Σ weight²: the number of equally weighted pairs that would say as much.
double effective_pairs(const Pairs& pairs, const PairWeights& weights);

}  // namespace bundlesim
