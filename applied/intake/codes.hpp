#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "applied/mapping.hpp"

// Values that stand for something other than themselves.
namespace bundlesim::intake {

/// The values that a list of the mapping names for one column: numbers, ranges such as -9..-1 or
/// 9997.., texts, labels, and "empty" for an empty cell.
class CodeList {
 public:
  /// With `general`, also the values that are given for no column in particular.
  CodeList(const std::vector<ColumnCodes>& given, const DataTable& table, const DataColumn& column,
           DecimalMark mark, bool general = true);

  bool empty() const { return texts_.empty(); }
  bool has(std::size_t row) const;

 private:
  const DataColumn* column_;
  DecimalMark mark_;
  std::vector<std::string> texts_;
  std::vector<std::pair<double, double>> ranges_;
};

/// What kind of column it is. A code given for all columns does not reach the names of people,
/// periods and clusters, among which 9 is as good as any.
enum class Holds { kValues, kNames };

/// Which of a column's cells are missing: by their mark, by the file's declaration, by their label
/// or by the mapping.
struct Gaps {
  DecimalMark mark = DecimalMark::kPoint;
  std::vector<bool> missing{};
  /// What the user declared to be data, whatever it looks like.
  std::vector<bool> valid{};
  /// Which codes were taken as missing, or "".
  std::string note{};
  /// Of values that count as data, though the reader doubts them.
  std::vector<std::string> warnings{};
};

/// Throws InputError on a spreadsheet's error, unless the mapping says what it is.
Gaps find_gaps(const DataTable& table, const DataColumn& column, const Mapping& mapping,
               Holds holds = Holds::kValues);

/// For a message: 9, 'north' or 9 'Refused'.
std::string shown_value(const DataColumn& column, std::size_t row);

/// Counts values, and lists them in order with their counts.
class ValueCounts {
 public:
  void add(const DataColumn& column, std::size_t row);
  std::size_t size() const { return counts_.size(); }
  /// Such as "0 (137 rows), 1 (203) and 9 'Refused' (60)". A long list is cut short.
  std::string text() const;

 private:
  std::map<std::pair<double, std::string>, std::size_t> counts_;
};

/// A flag for the user to copy, such as --missing inc=999, in quotes if a shell needs them.
std::string flag_text(std::string_view flag, const std::string& argument);

}  // namespace bundlesim::intake
