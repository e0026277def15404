#pragma once

#include <string>
#include <utility>
#include <vector>

#include "applied/estimation.hpp"

namespace bundlesim {

/// A process like the one behind a data set: the estimated indices, and what else it takes for them
/// to give the data's choices. All is in units of the goods' normalised covariate.
struct Calibration {
  /// Of every parameter that is not zero by assumption, and then of the constants.
  std::vector<std::pair<std::string, double>> coefficients;
  /// Those that the estimator does not give, and a logit gave.
  std::vector<std::string> borrowed;
  /// For each index, what multiplies it in utility: 1 for the goods.
  std::vector<double> index_weights;
  /// The scale of each choice's Gumbel error.
  double noise = 1;
  /// A panel's fixed effects. Rows × goods: the part that follows a person's mean index.
  Eigen::MatrixXd lasting;
  /// For each good, the standard deviation of the normal part.
  std::vector<double> taste_spreads;
};

/// Throws InputError if no design can be like such data, whatever the fit.
void check_can_calibrate(const Dataset& data);

/// Throws std::runtime_error if choices do not rise with the estimated indices.
Calibration calibrate(const Dataset& data, const Estimation& estimation);

}  // namespace bundlesim
