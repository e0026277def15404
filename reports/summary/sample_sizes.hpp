#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// The N at which one figure of a series, at one tuning, meets a goal.
struct NeededSize {
  const Series* series = nullptr;
  /// One of the points behind it.
  const Point* point = nullptr;
  std::string parameter;
  /// "RMSE=0.1"
  std::string goal;
  /// With a 95% interval. NaN where there is no answer, and the remark says why.
  double n = kMissing;
  double lower = kMissing;
  double upper = kMissing;
  std::string remark{};
};

/// For the options' goals. Throws InputError for a goal that no N could meet, or that no figure
/// has at two sample sizes.
std::vector<NeededSize> needed_sizes(const Summary& summary);

}  // namespace bundlesim::reports
