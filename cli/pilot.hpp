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
  /// After `cost`, whether a script's fits of a sample differ between its used worker and a new
  /// one. It tries each entry of the study file once.
  bool fails_to_repeat(const Experiment& experiment, const EstimatorEntry& entry, int people);

 private:
  const Cost& trial(const Experiment& experiment, const EstimatorEntry& entry, int people);

  /// By the entry's place, the people and the periods, so that other sweeps are tried once.
  std::map<std::tuple<std::string, int, int>, Cost> trials_;
  std::set<std::string> repeated_;
};

/// The processor time of this process so far, with the time that it has waited for scripts.
double seconds_of_work();

/// The most bytes that this process has held so far.
std::size_t peak_memory();

}  // namespace bundlesim::cli
