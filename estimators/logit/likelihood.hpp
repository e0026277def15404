#pragma once

#include <optional>
#include <vector>

#include "model/sample.hpp"

namespace bundlesim {

/// A regressor of a multinomial logit over subsets. A coefficient may have several, as β has.
struct LogitTerm {
  int coefficient;
  /// The term enters the utility of each choice that contains these goods.
  GoodSet goods;
  Eigen::VectorXd values;
};

struct LogitMaximum {
  Eigen::VectorXd coefficients;
  /// The sandwich, clustered by person.
  Eigen::MatrixXd covariance;
  double log_likelihood = 0;
};

/// By Newton's method. Nothing if the regressors are collinear or the maximum is at infinity.
std::optional<LogitMaximum> maximise_logit(const Sample& sample,
                                           const std::vector<LogitTerm>& terms, int coefficients);

}  // namespace bundlesim
