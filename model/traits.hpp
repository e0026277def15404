#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/fit.hpp"
#include "model/options.hpp"

/// What an estimator says of itself, so that no other layer need know it by name.
namespace bundlesim {

/// The draws for an estimator that makes no intervals unless it is asked to.
inline constexpr int kFallbackDraws = 199;

/// An option that turns a part of the fit on and off. `estimate` wants the first three parts.
struct Switch {
  enum class Part {
    kDraws,
    kTests,
    kConstants,
    kBundleRho,  ///< The common regressors' coefficients in each bundle.
  };
  Part part;
  std::string option;
  Value off = false;
  Value on = true;
};

/// Of an estimator with given options, on samples of a given layout.
struct Traits {
  /// The names of the options that hold its ends. An end that holds a word is open.
  struct Box {
    std::string lower;
    std::string upper;
  };
  /// Whether the common regressors are matched too, when it fits the goods and when a bundle.
  struct Matching {
    bool common_for_goods;
    bool common_for_bundles;
  };

  /// The kind of interval, such as "Wald" or "percentile", or "".
  std::string interval;
  /// The coverage that the intervals aim at.
  double level = kMissing;
  /// The draws behind the intervals, and what makes them, such as "bootstrap".
  int draws = 0;
  std::string resampling;

  /// Where it searches for each coefficient, and where the draws do if they have their own.
  std::optional<Box> box;
  std::optional<Box> draws_box;
  /// Each option to which a bandwidth is now proportional. That bandwidth falls as N^−rate, powers
  /// of log N aside. The rate is NaN if unknown.
  std::map<std::string, double> bandwidth_rates;

  /// It assumes the errors' distribution. So it needs no normalised covariate, and it sees the
  /// user's own units, in which its constants are reported.
  bool parametric = false;
  /// It takes a panel's rows as so many people.
  bool pools_periods = false;
  /// Set if it compares rows that agree in every covariate outside the index that it is fitting.
  std::optional<Matching> matching;
  /// Its columns are to be standardised by a scale that outliers do not move.
  bool robust_scale = false;
  /// Many times slower than its rivals, so that a proposed study fits it at one bandwidth only.
  bool slow = false;

  /// What a reader must know whatever the data, in sentences, or "". `estimate` puts the first
  /// three under its coefficients, tests and `Fit::complements`. Reports of a study give the last.
  std::string caveat;
  std::string test_caveat;
  std::string complements_caveat;
  std::string study_caveat;
};

}  // namespace bundlesim
