#pragma once

#include <vector>

#include "model/sample.hpp"

namespace bundlesim {

/// Whose rows an estimator compares.
enum class Comparing { kEveryone, kOwnPeriods };

/// A column's differences from its first row, or from each person's own first.
Eigen::VectorXd variation_of(const Sample& sample, Eigen::VectorXd column, Comparing comparing);

/// The span of some columns, built by Gram–Schmidt so that a message can name the one at fault.
class ColumnSpan {
 public:
  /// False, and nothing is added, if the span holds the column and it is not all zero.
  bool add(Eigen::VectorXd column);

 private:
  std::vector<Eigen::VectorXd> basis_;
};

}  // namespace bundlesim
