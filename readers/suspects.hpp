#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

// Values that are unlikely to be data. Each rule is strict enough that skewed, heavy-tailed,
// rounded and counted columns seldom meet it.
namespace bundlesim {

struct Frequency {
  double value = 0;
  std::size_t count = 0;
};

/// The distinct values, rising. Give a person's value once, however many periods repeat it.
std::vector<Frequency> frequencies(std::vector<double> values);

/// Such as 9, 98, 7777, 999.9 or -1, whatever the rest of the column.
bool looks_like_code(double value);

/// Values that look like codes and stand apart: beyond a gap at either end, below a column that is
/// otherwise never negative, or far more frequent than any other.
std::vector<double> likely_codes(const std::vector<Frequency>& values);

/// The few values farthest from the median, if the tail below them cannot explain the gap.
std::vector<double> wild_values(const std::vector<Frequency>& values);

/// Whether the last row holds each column's total or mean, as a spreadsheet's often does. NaN is
/// missing. It asks for no more columns than it needs.
bool last_row_holds_totals(std::size_t columns,
                           const std::function<std::vector<double>(std::size_t)>& column_at);

/// As a flag takes them: "98,99".
std::string listed_numbers(const std::vector<double>& values);

}  // namespace bundlesim
