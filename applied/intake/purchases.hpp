#pragma once

#include <vector>

#include "applied/intake/source.hpp"

namespace bundlesim::intake {

/// A column that says whether a good is chosen. The mapping's `chosen` decides, or else a word or
/// label of yes or no, which outranks its code, or else whether the number is positive.
class Purchases {
 public:
  /// Throws InputError on a value that is no choice.
  Purchases(Source& source, const DataColumn& column);

  const DataColumn& column() const { return *column_; }
  /// For a row that is not missing.
  bool chosen(RowNumber row) const { return amounts_[row] > 0; }

  /// Says how these rows, which the sample uses, were read, and warns if that may be wrong.
  void review(Source& source, const std::vector<RowNumber>& rows) const;

 private:
  void review_quantities(Source& source, const std::vector<RowNumber>& rows) const;

  const DataColumn* column_;
  bool declared_ = false;
  /// For each row of the table: a quantity, or 1 for yes and 0 for no.
  std::vector<double> amounts_;
};

}  // namespace bundlesim::intake
