#pragma once

#include <vector>

#include "designs/distributions/marginal.hpp"

namespace bundlesim {

/// A variable's values: a column of rows for each good, bundle or choice that it has one for.
using Columns = std::vector<std::vector<double>>;

/// Whether a variable's "correlation" holds Pearson correlations of draws, and not of scores.
bool on_observed_scale(const JsonNode& correlation);

/// The correlation of the scores behind the one that `node` states between draws of `a` and `b`.
double read_latent(const JsonNode& node, bool observed, const Marginal& a, const Marginal& b,
                   const Design::Numbers& constants);

/// Correlates the normal scores of one person across columns and periods.
class Copula {
 public:
  /// Reads a variable's "correlation". Throws InputError if no such distribution exists.
  Copula(const JsonNode& node, const Marginal& marginal, int columns, int periods,
         const Design::Numbers& constants);

  /// Turns independent scores into correlated ones.
  void apply(Columns& scores) const;

 private:
  int periods_;
  // The symmetric root of the correlation matrix: the weights of a score itself, of the sums over
  // its column and over its period, and of the sum of all the person's scores.
  double own_ = 1;
  double column_ = 0;
  double period_ = 0;
  double all_ = 0;
  /// The autoregression that follows that root.
  double ar1_ = 0;
};

}  // namespace bundlesim
