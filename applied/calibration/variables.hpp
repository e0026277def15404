#pragma once

#include <string>
#include <vector>

#include "applied/fitting/scaling.hpp"

namespace bundlesim {

/// A regressor of a calibrated design, with its columns in the design's data file.
struct SavedVariable {
  std::string name;
  /// The index whose covariate it is: 0 for the goods, or the count of indices if it is common.
  int block = 0;
  bool discrete = false;
  /// In standard deviations of a column.
  double jitter = 0;
  /// One, or one for each good.
  std::vector<std::string> columns{};
  Eigen::MatrixXd values{};
};

/// Named after their columns as far as formulas allow, and never as one of `taken` is. A name
/// ends in its `units`, by which the sample was divided.
std::vector<SavedVariable> saved_variables(const Sample& sample, const Scales& units,
                                           std::vector<std::string> taken);

/// The variables as CSV, after the columns person, period and weight where the sample needs them.
std::string saved_variables_csv(const Sample& sample, const std::vector<SavedVariable>& variables);

}  // namespace bundlesim
