#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>

#include "sim/study.hpp"

namespace bundlesim::cli {

/// Times trial replications on one thread, to foretell what a study costs.
class Pilot {
 public:
  struct Cost {
    /// Of processor time, for one replication of an entry's whole grid.
    double seconds = 0;
    /// The size tried. If it is below the experiment's, `seconds` is extrapolated.
    int people = 0;
    /// Why trial fits of that size failed, if any did.
    std::set<std::string> failures;
  };

  Cost cost(const Experiment& experiment, const EstimatorEntry& entry);

 private:
  const Cost& trial(const Experiment& experiment, const EstimatorEntry& entry, int people);

  /// By the entry's place, the people and the periods, so that other sweeps are tried once.
  std::map<std::tuple<std::string, int, int>, Cost> trials_;
};

/// The most bytes that this process has held so far.
std::size_t peak_memory();

}  // namespace bundlesim::cli
