#pragma once

#include <Eigen/Core>
#include <vector>

#include "estimators/numeric/scale.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// What a first stage fits. In a cross-section a row is a person. In a panel it is two periods of
/// a person, in the order of `for_each_period_pair`, and has the covariates of both.
struct Regression {
  explicit Regression(const Sample& sample);

  int rows() const { return static_cast<int>(features.rows()); }
  /// The choice indicators or, in a panel, the later period's less the earlier one's.
  Eigen::MatrixXd outcome() const;
  /// The features with mean 0 or, for the robust scale, median 0. Unless constant, they have
  /// scale 1.
  Eigen::MatrixXd standardised(Scale scale = Scale::kSd) const;

  Eigen::MatrixXd features;
  /// For each feature.
  std::vector<Covariate> covariates;
  /// The choice indicators, rows × choices: of the later period, and then of the earlier, if any.
  std::vector<Eigen::MatrixXd> indicators;
  /// For each row.
  std::vector<int> person;
};

}  // namespace bundlesim
