#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/fit.hpp"

namespace bundlesim {

/// One quantity of one fit, in memory as on disk. A fit's rows follow one another.
struct ResultRow {
  /// Its position in the list of cells that goes with the rows.
  std::uint32_t cell = 0;
  std::uint32_t replication = 0;
  /// 0 if the fit succeeded, or else 1 + its position in the reasons that go with the rows.
  std::uint32_t status = 0;
  std::uint16_t quantity = 0;
  std::uint16_t at_edge = 0;
  double value = kMissing;
  double lower = kMissing;
  double upper = kMissing;
  double standard_error = kMissing;
  double criterion = kMissing;
  /// The `Estimator::revision` that made the fit.
  std::uint32_t revision = 1;
  /// So that no stray bytes reach a file.
  std::uint32_t padding = 0;

  Estimate estimate() const { return {value, lower, upper, standard_error, at_edge != 0}; }
};

/// A view of one stored fit.
struct StoredFit {
  std::span<const ResultRow> rows;
  /// "" if it succeeded.
  std::string_view failure;

  std::uint32_t replication() const { return rows.front().replication; }
  std::uint32_t revision() const { return rows.front().revision; }
};

/// Whether every number is the same to the bit, and so is the reason of a failure.
bool same_fit(const StoredFit& a, const StoredFit& b);

/// Fits on their way to disk, in any order.
struct FitBatch {
  std::vector<ResultRow> rows;
  std::vector<std::string> reasons;
  std::int64_t fits = 0;

  /// A fit that succeeded must have `quantities` estimates.
  void add(std::uint32_t cell, std::uint32_t replication, const Fit& fit, std::size_t quantities,
           std::uint32_t revision = 1);
  void append(const FitBatch& other);
  /// The fit whose rows start at `first`.
  StoredFit at(std::size_t first, std::size_t quantities) const;
};

}  // namespace bundlesim
