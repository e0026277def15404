#pragma once

#include <set>
#include <string>
#include <vector>

#include "model/design.hpp"
#include "model/fit.hpp"

namespace bundlesim {

/// One column of a sample, described.
struct Moments {
  std::string name;
  bool observed = true;
  bool discrete = false;
  double mean = 0;
  double sd = 0;
  double min = 0;
  double median = 0;
  double max = 0;
  /// Its correlation with the same variable of the first good or bundle, and with itself a period
  /// earlier. NaN where there is none.
  double across_goods = kMissing;
  double across_periods = kMissing;
};

/// What a large trial sample shows of a design.
struct Diagnosis {
  int people = 0;
  /// By GoodSet.
  std::vector<double> shares;
  /// The covariates and, for a design in JSON, then its other variables.
  std::vector<Moments> moments;
  /// What defeats identification, breaks the estimators' assumptions or belies the true values.
  std::vector<std::string> warnings;
  /// Those of the trial sample: fewer than people × periods in an unbalanced panel.
  int rows = 0;
  std::set<GoodSet> not_offered{};
};

/// The Pearson correlations between different variables, within a row of the trial sample.
struct CrossCorrelations {
  static constexpr std::size_t kMostColumns = 200;

  struct Pair {
    std::string first;
    std::string second;
    double value = 0;
  };
  /// Those at least as large as `floor`, the largest first.
  std::vector<Pair> pairs;
  /// What chance could hardly give.
  double floor = 0;
  /// False if only the first kMostColumns of the moments were compared.
  bool complete = true;
};

/// The same for every call: the trial sample has its own stream, which no study uses.
Diagnosis diagnose_design(const Design& design);

CrossCorrelations cross_correlations(const Design& design);

/// "none", "1", "1+3".
std::string choice_label(GoodSet choice);

}  // namespace bundlesim
