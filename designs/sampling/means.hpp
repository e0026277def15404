#pragma once

#include <map>
#include <string>

namespace bundlesim {

struct Process;

struct PopulationMean {
  double value = 0;
  double standard_error = 0;
  /// The share of the squared error that is due to one person. Where it is large, the mean may not
  /// exist, and its error is not to be trusted.
  double largest_share = 0;
};

using PopulationMeans = std::map<std::string, PopulationMean>;

/// The mean of each of `Process::means` over a million rows, observed or not. `design` keys the
/// stream, which no study uses. Throws InputError if a formula is not finite in some row.
PopulationMeans population_means(const Process& process, const std::string& design);

}  // namespace bundlesim
