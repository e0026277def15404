#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "reports/summary/evidence.hpp"
#include "reports/summary/reductions.hpp"

namespace bundlesim::reports {

/// The kind of table that a statistic stands in. kTests is for tests that give a lower bound.
enum class Topic { kEstimates, kIntervals, kTests, kRejections };

/// The value that a statistic would have for a perfect estimator.
enum class Aim {
  kNone,
  kZero,
  kOne,
  kTruth,
  kLevel,
  kSize,      ///< One less the level.
  kHalfSize,  ///< Half of that.
  kPower,     ///< One, or the size where the null holds.
};

/// A statistic takes one term from each replication, and reduces the terms to a number.
struct Statistic {
  std::string_view name;
  std::string_view meaning;
  Topic topic;
  Reduction reduction;
  Aim aim;
  /// What a successful fit lacks if it has no term, such as "interval".
  std::string_view needs;
  /// NaN where a replication has no term.
  std::vector<double> (*terms)(const Evidence& evidence);
  /// For one such as COVERAGE_90, whose intervals come from the standard errors. Otherwise NaN.
  double level = kMissing;

  bool has_levels() const { return topic == Topic::kIntervals || topic == Topic::kRejections; }
};

/// In the order of a table's columns. None is at another level.
std::span<const Statistic> all_statistics();
/// By name in any letter case. Throws InputError, which blames `place`, if there is none.
const Statistic& statistic_named(const std::string& name,
                                 const std::string& place = "--statistics");
/// One that `has_levels`, at a level between 0 and 1. The same arguments give the same object.
const Statistic& statistic_at(const Statistic& statistic, double level);

/// The level at which the statistic judges the cell.
double level_of(const Statistic& statistic, const Cell& cell);

/// The numbers of some replications, in increasing order. Unset stands for all.
using Replications = std::optional<std::span<const std::uint32_t>>;

/// One for each stored replication: NaN for a failed fit, and for one that `only` leaves out.
std::vector<double> terms_of(const CellResults& results, std::size_t quantity,
                             const Statistic& statistic, const Null& null = {},
                             Replications only = {});

}  // namespace bundlesim::reports
