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
  /// 1 if the fit failed by the machine's fault, so that another try may succeed.
  std::uint32_t transient = 0;
  double p_value = kMissing;
  double seconds = kMissing;
  /// 0 for none, or else 1 + a position in the texts that go with the rows.
  std::uint32_t warnings = 0;
  std::uint32_t instruction_set = 0;

  Estimate estimate() const { return {value, lower, upper, standard_error, at_edge != 0, p_value}; }
};

/// A view of one stored fit.
struct StoredFit {
  std::span<const ResultRow> rows;
  /// "" if it succeeded.
  std::string_view failure;
  /// One on each line.
  std::string_view warnings{};
  /// "" if its file does not say.
  std::string_view instruction_set{};

  std::uint32_t replication() const { return rows.front().replication; }
  std::uint32_t revision() const { return rows.front().revision; }
  bool transient() const { return rows.front().transient != 0; }
};

/// How a fit came to be made.
struct Making {
  std::uint32_t revision = 1;
  double seconds = kMissing;
  std::string_view instruction_set{};
};

/// Whether every estimate is the same to the bit, and so is the reason of a failure.
bool same_fit(const StoredFit& a, const StoredFit& b);

/// Fits on their way to disk, in any order.
struct FitBatch {
  std::vector<ResultRow> rows;
  std::vector<std::string> reasons;
  std::int64_t fits = 0;
  std::vector<std::string> texts{};

  /// A fit that succeeded must have `quantities` estimates.
  void add(std::uint32_t cell, std::uint32_t replication, const Fit& fit, std::size_t quantities,
           const Making& making = {});
  void append(const FitBatch& other);
  /// The fit whose rows start at `first`.
  StoredFit at(std::size_t first, std::size_t quantities) const;
};

}  // namespace bundlesim
