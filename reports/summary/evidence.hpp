#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/results.hpp"

namespace bundlesim::reports {

/// What the tests of one quantity in one cell are tests of.
struct Null {
  /// The value that its intervals are to reject, or NaN.
  double value = kMissing;
  /// Unset where nobody has said.
  std::optional<bool> holds{};
  /// Where the study sweeps a constant through the null, this cell's like at the null.
  const CellResults* cell = nullptr;
};

/// The fits of one quantity in one cell, and what they are judged against.
struct Evidence {
  /// One for each stored replication. All is NaN in one that failed or is left out.
  std::vector<Estimate> fits;
  /// The same replications in the null's cell, or empty.
  std::vector<Estimate> under_null;
  std::span<const float> seconds;
  double truth = kMissing;
  double null = kMissing;
  double level = kMissing;
};

/// 1 or 0: by the interval if there is a null value, and else by the p-value. Or NaN.
double rejection(const Estimate& fit, const Evidence& evidence);

// The statistics below are not plain means. Each gives terms whose mean is the statistic, and whose
// spread is that of its linear approximation, so that MCSEs and paired errors follow as for a mean.

/// The root mean square of the standard errors, over the standard deviation of the estimates.
std::vector<double> error_ratio_terms(const Evidence& evidence);

/// The share of rejections once the critical value is moved so that the null's cell has the nominal
/// size. The terms allow for the error of that critical value.
std::vector<double> adjusted_power_terms(const Evidence& evidence);

}  // namespace bundlesim::reports
