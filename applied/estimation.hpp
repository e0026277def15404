#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "applied/dataset.hpp"
#include "applied/method.hpp"
#include "applied/signs.hpp"

namespace bundlesim {

struct EstimationSettings {
  std::uint64_t seed = 0;
  /// 0 for all that the machine has. The results do not depend on it.
  int threads = 0;
  std::size_t memory_budget = SIZE_MAX;
  /// Whether the estimator sees standardised columns, so that its search box suits any units.
  bool standardise = true;
  /// If set, hears of each stage as it starts.
  std::function<void(const std::string&)> progress;
  /// If set, hears how many of how many draws are done, where each is a whole fit. One call at a
  /// time.
  std::function<void(int, int)> drawn;
};

struct Coefficient {
  Parameter parameter;
  Estimate estimate;
  /// The search box, or NaN if the estimator has none.
  double box_lower = kMissing;
  double box_upper = kMissing;
  /// Empty if the estimator gives none.
  Curve curve{};
};

/// A test that detects an interaction when the lower end of its interval is above zero.
struct InteractionTest {
  std::string name;
  Estimate statistic;

  bool detected() const { return statistic.lower > 0; }
};

/// A fit to a user's data. All but criteria and test statistics are in the user's units.
struct Estimation {
  DataSummary data;
  Method method;
  std::uint64_t seed = 0;
  bool standardised = true;
  std::vector<Normalisation> normalisations;
  std::vector<Coefficient> coefficients;
  std::vector<InteractionTest> tests;
  double criterion = kMissing;
  std::vector<Diagnostic> diagnostics;
  /// Those of the data too.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  bool has_intervals() const;
};

/// Throws InputError at once if the fit would exceed the memory budget, and std::runtime_error if
/// it fails.
Estimation estimate(Dataset data, const Method& method, const EstimationSettings& settings = {});

/// The columns that a coefficient multiplies: for β, one of each good.
std::vector<std::string> columns_of(const Layout& layout, const Parameter& parameter);

/// Whose utility a coefficient enters: "goods" for β, or else the good or the bundle.
std::string owner_of(const DataSummary& data, const Parameter& parameter);

}  // namespace bundlesim
