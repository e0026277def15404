#pragma once

#include <vector>

#include "designs/distributions/marginal.hpp"

namespace bundlesim {

/// A variable's values: a column of rows for each good, bundle or choice that it has one for.
using Columns = std::vector<std::vector<double>>;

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
};

}  // namespace bundlesim
