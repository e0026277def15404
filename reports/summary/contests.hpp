#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

/// Estimators against one another.
namespace bundlesim::reports {

/// An estimator on some samples: at its one point, or at the best of its grid there.
struct Contestant {
  const Series* series = nullptr;
  const Point* point = nullptr;
  bool best_of_grid = false;
};

/// The estimators that met one design at one n and one setting of its constants.
struct Meeting {
  std::string design;
  std::int64_t n = 0;
  Settings constants;
  std::vector<Contestant> contestants{};
};

/// In the order of the study. Those of different runs meet only on the very same design.
std::vector<Meeting> meetings_of(const Summary& summary);

/// A figure, and where it occurs.
struct Extreme {
  Measure measure;
  std::string where;
  /// The nominal level there.
  double level = kMissing;
};

/// How one label fares over all cross-sections, or over all panels.
struct Record {
  std::string label;
  bool panel = false;
  std::vector<std::string> designs{};
  /// The farthest below its own level, over designs, sample sizes and coefficients.
  Extreme worst_coverage{};
  /// RMSE over the least of any estimator for the same coefficient on the same design and n.
  double median_ratio = kMissing;
  Extreme worst_ratio{};
  std::int64_t fits = 0;
  std::int64_t failed = 0;
  /// Where it `often_fails`, with the count. There it has no relative RMSE, and sets none.
  std::vector<std::string> unranked{};
};

/// Empty unless estimators meet on at least three designs.
std::vector<Record> records_of(const Summary& summary);

}  // namespace bundlesim::reports
