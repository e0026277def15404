#include "readers/suspects.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <span>

namespace bundlesim {
namespace {

/// A questionnaire has at most about this many codes at one end of a column.
constexpr std::size_t kMostCodes = 6;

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

/// How many of the first values, which run from one end of the column inwards, are codes.
std::size_t codes_beyond_a_gap(const std::vector<Frequency>& values) {
  const auto between = [&](std::size_t a, std::size_t b) {
    return std::abs(values[a].value - values[b].value);
  };
  std::size_t codes = 0;
  for (std::size_t k = 1; k <= kMostCodes && k + 2 <= values.size(); ++k) {
    if (!looks_like_code(values[k - 1].value)) break;
    const double gap = between(k - 1, k);
    const double range = between(k, values.size() - 1);
    double step = 0;
    for (std::size_t i = k; i < k + 3 && i + 1 < values.size(); ++i) {
      step = std::max(step, between(i, i + 1));
    }
    // Had the values been data, about `skipped` more would have fallen into the gap.
    const auto count = static_cast<double>(count_of(std::span(values).first(k)));
    const double skipped = count / static_cast<double>(k) * (gap / step - 1);
    const bool frequent =
        count >= (gap > range ? 2 : 3) && skipped >= 6 && (gap > 2 * step || step == 1);
    // The longer a code, the less likely it is that data end on it by chance.
    const std::size_t digits = digits_of(values[k - 1].value).size();
    const bool remote = digits >= 4 || (digits == 3 && gap > range / 2) ||
                        (gap > 2 * range && (digits == 2 || values.size() - k == 2));
    if (frequent || remote) codes = k;
  }
  return codes;
}

/// How many of the lowest values are a few negative codes under a column of amounts. A scale from
/// -2 to 2, or a difference, reaches about as far below zero as above.
std::size_t codes_below_zero(const std::vector<Frequency>& values) {
  const auto first_amount =
      std::ranges::find_if(values, [](const Frequency& t) { return t.value >= 0; });
  const std::span<const Frequency> negative(values.begin(), first_amount);
  const auto code = [](const Frequency& t) { return looks_like_code(t.value); };
  if (negative.empty() || negative.size() > kMostCodes || !std::ranges::all_of(negative, code) ||
      first_amount == values.end() || values.back().value < -4 * negative.back().value) {
    return 0;
  }
  const std::size_t count = count_of(negative);
  if (negative.front().value < -10) return negative.size();
  if (first_amount->value - negative.back().value > 4) return count >= 3 ? negative.size() : 0;
  if (values.back().value < -5 * negative.front().value) return 0;
  // The thin lower tail of rounded data runs through zero and grows as it goes.
  const std::span<const Frequency> amounts(first_amount, values.end());
  const bool outnumbers =
      count >= count_of(amounts.first(std::min(negative.size(), amounts.size())));
  const bool unbroken = negative.back().value == -1 && amounts.size() > 1 &&
                        amounts[0].value == 0 && amounts[1].value == 1;
  const bool level = unbroken && negative.size() == 1 && amounts[0].count >= 0.7 * amounts[1].count;
  const bool tail = unbroken && !outnumbers && !level;
  return count >= 4 + negative.size() && !tail ? negative.size() : 0;
}

/// A run of nines inside the range of the data, as 999 among incomes, shows only by its frequency.
bool is_heap_of_nines(const std::vector<Frequency>& values, std::size_t at) {
  const Frequency& heap = values[at];
  if (heap.count < 8 || values.size() < 30 || std::abs(heap.value) < 99 ||
      digits_of(heap.value).find_first_not_of('9') != std::string::npos) {
    return false;
  }
  // Round numbers draw heaps of their own, so only its other neighbours are rivals.
  constexpr std::size_t kNeighbours = 8;
  for (std::size_t i = at - std::min(at, kNeighbours); i < values.size() && i <= at + kNeighbours;
       ++i) {
    const Frequency& rival = values[i];
    if (i != at && std::fmod(rival.value, 50) != 0 && 3 * rival.count > heap.count) return false;
  }
  return true;
}

double median_of(const std::vector<Frequency>& values) {
  const std::size_t half = count_of(values) / 2;
  std::size_t below = 0;
  return std::ranges::find_if(values, [&](const Frequency& t) { return (below += t.count) > half; })
      ->value;
}

}  // namespace

std::vector<Frequency> frequencies(std::vector<double> values) {
  std::ranges::sort(values);
  std::vector<Frequency> distinct;
  for (const double value : values) {
    if (distinct.empty() || distinct.back().value != value) distinct.push_back({value});
    ++distinct.back().count;
  }
  return distinct;
}

bool looks_like_code(double value) {
  const bool whole = value == std::round(value);
  if (whole && ((value >= -10 && value < 0) || (value >= 7 && value <= 9))) return true;
  if (std::abs(value) < (whole ? 66 : 99)) return false;
  const std::string digits = digits_of(value);
  const std::size_t run = std::min(digits.find_first_not_of(digits[0]), digits.size());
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

std::vector<double> wild_values(const std::vector<Frequency>& values) {
  if (values.size() < 3) return {};
  const double median = median_of(values);
  std::vector<Frequency> far = values;
  std::erase_if(far, [&](const Frequency& t) { return t.value == median; });
  const auto distance = [&](const Frequency& t) { return std::abs(t.value - median); };
  std::ranges::stable_sort(far, std::greater(), distance);
  const auto log_ratio = [&](std::size_t a, std::size_t b) {
    return std::log(distance(far[a]) / distance(far[b]));
  };

  const std::size_t all = count_of(values);
  std::size_t wild = 0;
  std::size_t count = 0;
  for (std::size_t k = 1; k < far.size() && k <= std::max<std::size_t>(10, all / 20); ++k) {
    // One or two values may be codes of an unusual form, and so may be frequent.
    count += far[k - 1].count;
    const std::size_t below = far.size() - k;
    if (count > std::max<std::size_t>(1, all / 20) && (k > 2 || below < 30)) break;
    // In a Pareto tail, k times the log ratio of the kth largest value to the next is exponential,
    // and Hill's estimator gives its mean. A lighter tail makes the test stricter still.
    const std::size_t tail = std::min<std::size_t>(30, below / 3);
    double hill = 0;
    for (std::size_t i = k; i < k + tail; ++i) hill += log_ratio(i, k + tail) / tail;
    // Hill's estimator takes a short tail for a long one where the values are rounded.
    if (tail >= 10 && log_ratio(k, k + below / 2) < std::log(3)) hill = 0;
    const double least = std::max(8 * hill / k, std::log(tail >= 10 ? 5 : 10));
    if (log_ratio(k - 1, k) >= least) wild = k;
  }
  std::vector<double> found(wild);
  for (std::size_t k = 0; k < wild; ++k) found[k] = far[k].value;
  return found;
}

std::string listed_numbers(const std::vector<double>& values) {
  return fmt::format("{}", fmt::join(values, ","));
}

}  // namespace bundlesim
