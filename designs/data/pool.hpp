#pragma once

#include <map>
#include <string>
#include <vector>

#include "designs/language/blueprint.hpp"

namespace bundlesim {

/// The people of a design's data file who can be drawn, with the columns that its variables name.
struct Pool {
  /// `estimate` matches exactly on a column with up to this many values.
  static constexpr std::size_t kFewValues = 10;

  struct Column {
    /// By person, then by period.
    std::vector<double> values;
    double sd = 0;
    bool few_values = false;
    /// It never changes over a person's periods.
    bool fixed = false;
  };

  int periods = 1;
  /// Person i has the rows from first_row[i] up to first_row[i + 1]: from 1 to `periods` of them.
  std::vector<int> first_row;
  /// The running sum of people's weights, or empty if all are as likely.
  std::vector<double> cumulative_weights;
  /// By their names in the design.
  std::map<std::string, Column> columns;

  int people() const { return static_cast<int>(first_row.size()) - 1; }
  int draw_person(Stream& stream) const;
};

/// The blueprint must have a data file. Rows with a missing value are left out, and so are people
/// with one row in a panel. Throws InputError with the places in the design and in the file.
Pool read_pool(const Blueprint& blueprint);

/// A warning for each column that has likely codes for no answer, or wild outliers.
std::vector<std::string> suspect_columns(const Pool& pool, const Blueprint& blueprint);

}  // namespace bundlesim
