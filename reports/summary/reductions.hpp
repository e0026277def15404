#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/fit.hpp"

/// One term from each replication → a number, with its Monte Carlo standard error.
namespace bundlesim::reports {

/// A statistic's value, its Monte Carlo standard error, and the replications that it rests on.
/// The value needs one replication and the MCSE two; without them they are NaN.
struct Measure {
  double value = kMissing;
  double mcse = kMissing;
  std::int64_t count = 0;
};

enum class Reduction { kMean, kRate, kRootMean, kMedian, kDeviation };

/// Leaves out the terms that are NaN.
Measure reduce(Reduction reduction, std::vector<double> terms);

/// The terms of a cell, with the numbers of their replications in increasing order.
struct NumberedTerms {
  std::span<const std::uint32_t> replication;
  std::vector<double> terms;
};

/// The replications in which both have a term.
std::vector<std::uint32_t> shared_replications(const NumberedTerms& first,
                                               const NumberedTerms& second);

/// The statistic of `first` less that of `second`, on the replications that both have. The MCSE
/// allows for their having seen the same samples.
Measure paired_difference(Reduction reduction, const NumberedTerms& first,
                          const NumberedTerms& second);
/// Likewise the first over the second, for any reduction but the median.
Measure paired_ratio(Reduction reduction, const NumberedTerms& first, const NumberedTerms& second);

}  // namespace bundlesim::reports
