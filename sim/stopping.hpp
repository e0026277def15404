#pragma once

#include <cstdint>
#include <vector>

#include "numerics/moments.hpp"
#include "sim/backlog.hpp"

namespace bundlesim {

/// The Monte Carlo standard errors of a cell's MBIAS, RMSE, COVERAGE, DETECTED and REJECT, or of
/// its MEAN if it has none of these.
class CellPrecision {
 public:
  void add(const Cell& cell, const StoredFit& fit);
  /// Infinite while any of them rests on fewer fits than `fewest`, or on fewer than two.
  double largest_mcse(std::int64_t fewest) const;

 private:
  struct Terms {
    TermMoments value;
    TermMoments squared_error;
    TermMoments coverage;
    TermMoments rejection;
  };
  std::vector<Terms> quantities_;
};

/// Cuts a study into rounds: one, or under a stopping rule one for each batch. A cell's end
/// depends on its own fits alone, taken in order, and so not on threads, ranks or interruptions.
class Rounds {
 public:
  Rounds(const Study& study, const Plan& plan);

  /// What each cell needs in this round. Once a cell has ended, an empty range that has its last
  /// replication as `last`.
  const std::vector<ReplicationRange>& wanted() const { return wanted_; }
  /// Moves on, given the fits of this round. False if every cell has ended.
  bool advance(const Snapshot& stored);

  /// A guess at the fits after this round, since an MCSE falls like 1/√R.
  std::int64_t fits_to_come() const { return fits_to_come_; }
  /// The cells that reached the maximum before the target.
  std::int64_t imprecise_cells() const { return imprecise_cells_; }

 private:
  const Study& study_;
  const Plan& plan_;
  std::vector<ReplicationRange> wanted_;
  std::vector<CellPrecision> precision_;
  std::int64_t fits_to_come_ = 0;
  std::int64_t imprecise_cells_ = 0;
};

}  // namespace bundlesim
