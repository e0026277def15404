#include "readers/suspects.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cmath>
#include <functional>
#include <set>
#include <span>
#include "numerics/quantiles.hpp"

namespace bundlesim {
namespace {

/// A questionnaire has at most about this many codes at one end of a column.
constexpr std::size_t kMostCodes = 6;
/// Any whole number from here to -1 may be a code. Lower ones must have the form of -99.
constexpr double kLowestShortCode = -10;
/// A column with so many distinct values holds amounts, and is no scale.
constexpr std::size_t kManyValues = 30;

std::size_t count_of(std::span<const Frequency> values) {
  std::size_t count = 0;
  for (const Frequency& t : values) count += t.count;
  return count;
}

std::string digits_of(double value) {
  std::string digits = fmt::format("{}", std::abs(value));
  std::erase(digits, '.');
  return digits;
}

/// Codes such as 98 and 99 above a scale from 0 to 10. `values` run from one end of the column
/// inwards, and the result is how many of the first are codes. They must look like codes, and the
/// gap behind them must be telling: either data as dense as they are would have filled it, or it is
/// wide against the range of the rest. A longer code needs less gap, as data seldom end on one.
std::size_t codes_beyond_a_gap(const std::vector<Frequency>& values) {
  constexpr std::size_t kStepsSeen = 3;
  constexpr double kLeastAbsent = 6;
  const auto between = [&](std::size_t a, std::size_t b) {
    return std::abs(values[a].value - values[b].value);
  };
  std::size_t codes = 0;
  for (std::size_t k = 1; k <= kMostCodes && k + 2 <= values.size(); ++k) {
    if (!looks_like_code(values[k - 1].value)) break;
    const double gap = between(k - 1, k);
    const double range = between(k, values.size() - 1);
    double step = 0;
    for (std::size_t i = k; i < k + kStepsSeen && i + 1 < values.size(); ++i) {
      step = std::max(step, between(i, i + 1));
    }
    const auto count = static_cast<double>(count_of(std::span(values).first(k)));
    const double absent = count / static_cast<double>(k) * (gap / step - 1);
    const bool repeated = count >= (gap > range ? 2 : 3);
    const bool unfilled = repeated && absent >= kLeastAbsent && (gap > 2 * step || step == 1);
    const std::size_t digits = digits_of(values[k - 1].value).size();
    const bool binary = values.size() - k == 2;
    const bool remote = digits >= 4 || (digits == 3 && gap > range / 2) ||
                        (gap > 2 * range && (digits == 2 || binary));
    if (unfilled || remote) codes = k;
  }
  return codes;
}

/// Codes such as -1 and -9 under a column of amounts: how many of the lowest values they are. Two
/// kinds of data must pass. A scale from -2 to 2, or a difference, reaches about as far below zero
/// as above. The lower tail of rounded data runs through -1, 0 and 1, and thickens on its way.
std::size_t codes_below_zero(const std::vector<Frequency>& values) {
  // Amounts reach this many times as far from zero as the nearest code, and as the farthest.
  constexpr double kOverNearest = 4;
  constexpr double kOverFarthest = 5;
  // No tail skips so far, and in one that has reached -1, zeros are clearly rarer than ones.
  constexpr double kClearGap = 4;
  constexpr double kZerosPerOne = 0.7;
  const auto first_amount =
      std::ranges::find_if(values, [](const Frequency& t) { return t.value >= 0; });
  const std::span<const Frequency> negative(values.begin(), first_amount);
  const std::span<const Frequency> amounts(first_amount, values.end());
  const std::size_t codes = negative.size();
  if (codes == 0 || codes > kMostCodes || amounts.empty() ||
      !std::ranges::all_of(negative, looks_like_code, &Frequency::value) ||
      amounts.back().value < -kOverNearest * negative.back().value) {
    return 0;
  }
  const std::size_t count = count_of(negative);
  if (negative.front().value < kLowestShortCode) return codes;
  if (amounts[0].value - negative.back().value > kClearGap) return count >= 3 ? codes : 0;
  if (amounts.back().value < -kOverFarthest * negative.front().value) return 0;
  const bool tail = negative.back().value == -1 && amounts.size() > 1 && amounts[0].value == 0 &&
                    amounts[1].value == 1 &&
                    count < count_of(amounts.first(std::min(codes, amounts.size()))) &&
                    (codes > 1 || amounts[0].count < kZerosPerOne * amounts[1].count);
  return count >= 4 + codes && !tail ? codes : 0;
}

/// A run of nines inside the range of the data, as 999 among incomes, shows only by being far more
/// frequent than its neighbours. Round numbers draw heaps of their own, and do not count as such.
bool is_heap_of_nines(const std::vector<Frequency>& values, std::size_t at) {
  constexpr std::size_t kLeastHeap = 8;
  constexpr std::size_t kNeighbours = 8;
  constexpr std::size_t kTimesAsFrequent = 3;
  constexpr double kRound = 50;
  const Frequency& heap = values[at];
  if (heap.count < kLeastHeap || values.size() < kManyValues || std::abs(heap.value) < 99 ||
      digits_of(heap.value).find_first_not_of('9') != std::string::npos) {
    return false;
  }
  const std::size_t end = std::min(values.size(), at + kNeighbours + 1);
  for (std::size_t i = at - std::min(at, kNeighbours); i < end; ++i) {
    if (i == at || std::fmod(values[i].value, kRound) == 0) continue;
    if (kTimesAsFrequent * values[i].count > heap.count) return false;
  }
  return true;
}

}  // namespace

std::vector<Frequency> frequencies(std::vector<double> values) {
  boost::sort::pdqsort_branchless(values.begin(), values.end());
  std::vector<Frequency> distinct;
  distinct.reserve(values.size());
  for (const double value : values) {
    if (distinct.empty() || distinct.back().value != value) distinct.push_back({value});
    ++distinct.back().count;
  }
  return distinct;
}

bool looks_like_code(double value) {
  const bool whole = value == std::round(value);
  if (whole && ((value >= kLowestShortCode && value < 0) || (value >= 7 && value <= 9)))
    return true;
  if (std::abs(value) < (whole ? 66 : 99)) return false;
  const std::string digits = digits_of(value);
  const std::size_t run = std::min(digits.find_first_not_of(digits[0]), digits.size());
  // Nines and a last digit, as in 94, 997 and 9990, or else a repeated digit, as in 66 and 888.
  if (digits[0] == '9') return run + 1 >= digits.size() && (digits.back() >= '4' || run >= 3);
  return digits[0] >= '6' && run == digits.size();
}

std::vector<double> likely_codes(const std::vector<Frequency>& values) {
  std::set<double> codes;
  const std::vector<Frequency> falling(values.rbegin(), values.rend());
  const std::size_t high = codes_beyond_a_gap(falling);
  for (std::size_t k = 0; k < high; ++k) {
    if (falling[k].value > 0) codes.insert(falling[k].value);
  }
  const std::vector<Frequency> rest(falling.rbegin(), falling.rend() - std::ssize(codes));
  const std::size_t low = std::max(codes_beyond_a_gap(rest), codes_below_zero(rest));
  for (std::size_t k = 0; k < low; ++k) {
    if (rest[k].value < 0) codes.insert(rest[k].value);
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_heap_of_nines(values, i)) codes.insert(values[i].value);
  }
  return {codes.begin(), codes.end()};
}

// Ranks the values by their distance from the median, and looks for a jump between the kth and the
// next. In a Pareto tail, k times the log of their ratio is exponential, with the mean that Hill's
// estimator takes from the values below. The k values are wild if the jump is far beyond that mean,
// and large in itself. A tail lighter than Pareto's only makes the test stricter.
std::vector<double> wild_values(const std::vector<Frequency>& values) {
  constexpr double kMeansBeyondChance = 8;
  // The least ratio of distances, and that where the tail has too few values to be measured.
  constexpr double kLeastJump = 5;
  constexpr double kLeastJumpUnmeasured = 10;
  constexpr std::size_t kShortestTail = 10;
  constexpr std::size_t kRowsPerOutlier = 20;
  if (values.size() < 3) return {};
  std::vector<double> repeated;
  for (const Frequency& t : values) repeated.insert(repeated.end(), t.count, t.value);
  const double median = quantile_of(std::move(repeated), 0.5, QuantileRank::kWhole);
  const auto middle = std::ranges::lower_bound(values, median, {}, &Frequency::value);
  const auto distance = [&](const Frequency& t) { return std::abs(t.value - median); };
  std::vector<Frequency> far(values.size() - 1);
  std::merge(values.begin(), middle, values.rbegin(), std::reverse_iterator(middle + 1),
             far.begin(), [&](const auto& a, const auto& b) { return distance(a) > distance(b); });
  const auto log_ratio = [&](std::size_t a, std::size_t b) {
    return std::log(distance(far[a]) / distance(far[b]));
  };

  const std::size_t most_rows = std::max<std::size_t>(1, count_of(values) / kRowsPerOutlier);
  std::vector<double> wild;
  std::size_t rows = 0;
  for (std::size_t k = 1; k < far.size() && k <= std::max<std::size_t>(2, most_rows); ++k) {
    // Among amounts, one or two values may be codes of an unusual form, and so may be frequent.
    rows += far[k - 1].count;
    const std::size_t below = far.size() - k;
    if (rows > most_rows && (k > 2 || below < kManyValues)) break;
    if (distance(far[k - 1]) < kLeastJump * distance(far[k])) continue;
    const std::size_t tail = std::min(kManyValues, below / 3);
    double hill = 0;
    for (std::size_t i = k; i < k + tail; ++i) hill += log_ratio(i, k + tail) / tail;
    // Rounding misleads Hill's estimator. A tail that ends within 3 middle distances is short.
    const bool measured = tail >= kShortestTail;
    if (measured && log_ratio(k, k + below / 2) < std::log(3)) hill = 0;
    const double least = std::log(measured ? kLeastJump : kLeastJumpUnmeasured);
    if (log_ratio(k - 1, k) < std::max(kMeansBeyondChance * hill / k, least)) continue;
    while (wild.size() < k) wild.push_back(far[wild.size()].value);
  }
  return wild;
}

// Each column's last value must be the sum or the mean of the others, as rounded for display. A sum
// that is not 0 then proves it. A mean could be a value like any other, so it takes two of them
// that no other row has.
bool last_row_holds_totals(std::size_t columns,
                           const std::function<std::vector<double>(std::size_t)>& column_at) {
  // Among fewer rows, the last could be the sum by chance.
  constexpr std::size_t kFewestRows = 10;
  constexpr double kRounding = 1e-3;
  int sums = 0;
  int means = 0;
  for (std::size_t k = 0; k < columns; ++k) {
    std::vector<double> column = column_at(k);
    if (column.size() < kFewestRows) return false;
    const double last = column.back();
    if (std::isnan(last)) continue;
    column.pop_back();
    std::erase_if(column, [](double value) { return std::isnan(value); });
    const auto count = static_cast<double>(column.size());
    double sum = 0;
    double size = 0;
    for (const double value : column) {
      sum += value;
      size += std::abs(value) / count;
    }
    if (std::abs(sum - last) <= kRounding * (size + kRounding * std::abs(last))) {
      sums += last != 0 ? 1 : 0;
    } else if (std::abs(sum / count - last) <= kRounding * size) {
      means += std::ranges::count(column, last) == 0 ? 1 : 0;
    } else {
      return false;
    }
  }
  return sums > 0 || means > 1;
}

std::string listed_numbers(const std::vector<double>& values) {
  return fmt::format("{}", fmt::join(values, ","));
}

}  // namespace bundlesim
