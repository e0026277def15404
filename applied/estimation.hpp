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

struct Estimation;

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
  /// Whether to fit again at half and at twice the bandwidths.
  bool sensitivity = false;
  /// If set, hears what is known so far before a stage that may be long: the point estimates before
  /// a bootstrap, and the whole fit before the other bandwidths. A warning says what is missing.
  std::function<void(const Estimation&)> interim{};
  /// If set, hears what share is done of a long fit that has no draws. One call at a time.
  std::function<void(double)> advanced{};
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

/// A parametric constant in the utility of a good or a bundle, in units of the goods' normalised
/// covariate.
struct UtilityConstant {
  std::string name;
  GoodSet goods = 0;
  Estimate estimate;
};

/// Something else that the estimator reports, such as a correlation or a test with a p-value.
struct NamedEstimate {
  Quantity quantity;
  Estimate estimate;
};

/// The fit with every bandwidth multiplied by a factor.
struct BandwidthFit {
  double factor = 1;
  Options options;
  /// Why there are no estimates, or "".
  std::string failure{};
  /// One for each coefficient.
  std::vector<Estimate> estimates{};
};

/// A fit to a user's data. All but criteria and test statistics are in the user's units.
struct BUNDLESIM_API Estimation {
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
  /// For regressors at zero.
  std::vector<UtilityConstant> constants{};
  /// Of the coefficients and then the constants, NaN where unknown.
  Eigen::MatrixXd covariance{};
  std::vector<Complementarity> complements{};
  /// At half, once and twice the bandwidths, if that was asked for.
  std::vector<BandwidthFit> sensitivity{};
  /// The share of each choice under the sampling weights. Empty if there are none.
  std::vector<double> weighted_shares{};
  /// As the estimator gave them: these are not converted to the user's units.
  std::vector<NamedEstimate> quantities{};
  /// As in Fit.
  std::vector<Curve> choices{};

  bool has_intervals() const;
};

/// Throws InputError at once if the method does not suit the data or would exceed the memory
/// budget, and std::runtime_error if the fit fails.
BUNDLESIM_API Estimation estimate(Dataset data, const Method& method,
                                  const EstimationSettings& settings = {});

/// The columns that a coefficient multiplies: for β, one of each good.
BUNDLESIM_API std::vector<std::string> columns_of(const Layout& layout, const Parameter& parameter);

/// Whose utility a coefficient enters: "goods" for β, or else the good or the bundle.
BUNDLESIM_API std::string owner_of(const DataSummary& data, const Parameter& parameter);

}  // namespace bundlesim
