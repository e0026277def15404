#pragma once

#include <string>
#include <vector>

#include "estimators/matching/step.hpp"

namespace bundlesim {

/// What a kernel leaves unmatched biases a coefficient if it moves with the index's own covariates
/// and bears on the choice, as an omitted variable does. This measures that in a linear version of
/// the step, with Gaussian weights at the step's bandwidths.
struct Imbalance {
  /// Whether the shift of free coefficient k differs from zero, in a test of size 0.2%.
  bool beyond_chance(int k) const;

  /// For each free coefficient: how far controlling for the matched variables moves it.
  std::vector<double> shift;
  /// The jackknife's standard errors of that shift, and of the linear coefficient.
  std::vector<double> shift_error;
  std::vector<double> error;
  /// Of people or clusters, each of which the jackknife leaves out in turn.
  int groups = 0;

  /// The largest weighted correlation, in size, between the differences in a covariate of the
  /// index and those in a matched variable, and the labels of the two.
  double correlation = 0;
  std::string covariate;
  std::string matched;
};

Imbalance measure_imbalance(const Step& step, Matching matching, const Coefficients& earlier);

}  // namespace bundlesim
