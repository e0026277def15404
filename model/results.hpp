#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "model/fit.hpp"
#include "model/options.hpp"

namespace bundlesim {

/// One design, sample size, estimator and grid point of a study.
struct Cell {
  /// The design's name. Cells with the same design, constants and n saw the same samples.
  std::string design;
  std::map<std::string, double> constants;
  int periods = 1;
  std::int64_t n = 0;
  /// The estimator's name, and what reports call it: the study's label, or else the name.
  std::string estimator;
  std::string label;
  /// The value of every option.
  std::map<std::string, Value> options;
  /// This cell's place on each grid axis: design constants first, then options.
  std::vector<std::pair<std::string, Value>> axes;

  std::vector<Quantity> quantities;
  /// For each quantity; NaN where it has no true value.
  std::vector<double> truth;
  /// The replications that the study asks for.
  std::int64_t planned = 0;
  /// For each quantity, the design's name for the variable that it multiplies, or "". Or empty.
  std::vector<std::string> variables{};
  /// What the checks of the design, and of the estimator on it, found before the run.
  std::vector<std::string> warnings{};
  /// From the estimator's `Traits`. The kind of interval is such as "basic bootstrap". All are
  /// empty, or NaN, where a file does not have them.
  std::string interval{};
  double level = kMissing;
  std::map<std::string, double> bandwidth_rates{};
  std::string caveat{};
  /// For each quantity, the standard error of its true value: 0 if that is exact. Or empty.
  std::vector<double> truth_errors{};
};

/// The stored replications of a cell, in increasing order of their numbers, which start at 1.
struct CellResults {
  Cell cell;
  std::vector<std::uint32_t> replication;
  /// For each replication: 0 if the fit succeeded, or else 1 + its position in `reasons`.
  std::vector<std::uint32_t> status;
  std::vector<std::string> reasons;
  std::vector<double> criterion;
  /// Replications × quantities, row by row. NaN in the rows of failed fits.
  std::vector<Estimate> estimates;
  /// For each replication, the `Estimator::revision` that made it. Empty stands for all 1.
  std::vector<std::uint32_t> revision{};
  /// For each replication: 0 if the fit gave no warning, or else 1 + the position of its list in
  /// `warnings`. Empty stands for all 0.
  std::vector<std::uint32_t> warned{};
  std::vector<std::vector<std::string>> warnings{};
  /// For each replication, the fit's CPU time: NaN if its file did not store it. Or empty. The
  /// points of a grid that were fitted together have equal shares.
  std::vector<float> seconds{};
  /// The fits that each instruction set made, of those for which the file says.
  std::map<std::string, std::int64_t> instruction_sets{};

  std::size_t size() const { return replication.size(); }
  const Estimate& estimate(std::size_t row, std::size_t quantity) const {
    return estimates[row * cell.quantities.size() + quantity];
  }
};

/// Everything in a results file, finished or not. Reports need nothing else.
struct Results {
  int format_version = 0;
  /// The study's "title" and "description"; either may be "".
  std::string title;
  std::string description;
  /// The study's "protocol": "" or a name such as published, exact or recommended. Reports set
  /// the figures of a study that has one beside the paper's.
  std::string protocol;
  std::uint64_t seed = 0;
  /// The resolved study as JSON.
  std::string study;
  /// The command that repeats the run.
  std::string command;
  /// Names and values for display: version, commit, compiler, SIMD target, libraries.
  std::vector<std::pair<std::string, std::string>> provenance;
  /// In the order of the study.
  std::vector<CellResults> cells;
  /// By name, the `Design::definition` of each design, before the study sets its constants.
  std::map<std::string, std::string> designs{};
  /// The files that the study read.
  std::vector<std::string> inputs{};
};

}  // namespace bundlesim
