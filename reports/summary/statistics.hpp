#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/results.hpp"

namespace bundlesim::reports {

/// A statistic's value, its Monte Carlo standard error, and the replications that it rests on.
/// The value needs one replication and the MCSE two; without them they are NaN.
struct Measure {
  double value = kMissing;
  double mcse = kMissing;
  std::int64_t count = 0;
};

/// The kind of table that a statistic stands in.
enum class Topic { kEstimates, kIntervals, kTests };

enum class Reduction { kMean, kRate, kRootMean, kMedian, kDeviation };

/// A statistic takes one term from each replication, and reduces the terms to a number.
struct Statistic {
  std::string_view name;
  std::string_view meaning;
  Topic topic;
  Reduction reduction;
  /// NaN where the replication has no term.
  double (*term)(const Estimate& estimate, double truth);
};

/// In the order of a table's columns.
std::span<const Statistic> all_statistics();
/// By name in any letter case. Throws InputError if there is none.
const Statistic& statistic_named(const std::string& name);

/// One for each stored replication: NaN for a failed fit.
std::vector<double> terms_of(const CellResults& results, std::size_t quantity,
                             const Statistic& statistic);

/// Leaves out the terms that are NaN.
Measure reduce(Reduction reduction, std::vector<double> terms);

/// The terms of a cell, with the numbers of their replications in increasing order.
struct NumberedTerms {
  std::span<const std::uint32_t> replication;
  std::vector<double> terms;
};

/// The statistic of `first` less that of `second`, on the replications that both have. The MCSE
/// allows for their having seen the same samples.
Measure paired_difference(Reduction reduction, const NumberedTerms& first,
                          const NumberedTerms& second);

}  // namespace bundlesim::reports
