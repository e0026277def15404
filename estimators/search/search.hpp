#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <string>
#include <vector>

#include "model/fit.hpp"
#include "model/options.hpp"

namespace bundlesim {

/// A closed interval.
struct Range {
  double lower = 0;
  double upper = 0;

  double middle() const { return (lower + upper) / 2; }
  double width() const { return upper - lower; }
  bool holds(const Range& inner) const { return lower <= inner.lower && inner.upper <= upper; }
  /// The part of it that lies in `outer`.
  Range within(const Range& outer) const {
    return {std::clamp(lower, outer.lower, outer.upper),
            std::clamp(upper, outer.lower, outer.upper)};
  }
  auto operator<=>(const Range&) const = default;
};

/// The free coefficients.
using Point = std::vector<double>;
/// A range for each of them.
using Box = std::vector<Range>;

/// The box that reaches `factor` times `radius` from `centre` in each coefficient.
Box box_around(const Point& centre, const Point& radius, double factor = 1);

inline Box within(Box box, const Box& outer) {
  std::ranges::transform(box, outer, box.begin(), &Range::within);
  return box;
}

inline bool holds(const Box& box, const Box& inner) {
  return std::ranges::equal(box, inner, &Range::holds);
}

/// How to look for the optimum. Every coefficient has the same range.
struct Search {
  enum class Method { kExact, kBrent, kEvolution };

  Method method = Method::kExact;
  Range range;
  /// The members of differential evolution for each coefficient.
  int population = 10;
  int generations = 200;
  /// The most runs of it from new starts (restarts.hpp).
  int searches = 1;
  /// As `searches`: as many as a fixed amount of work allows.
  static constexpr int kWithinEffort = 0;

  auto operator<=>(const Search&) const = default;
};

/// What a search found.
struct Optimum {
  Point theta;
  /// For each coefficient, how far it can move alone and leave the criterion as it is.
  Box plateau;
  /// Of a SignCriterion, at θ.
  std::int64_t loss = 0;
  /// The runs from new starts, and how many of them found this value.
  int searches = 1;
  int found = 1;
  /// The coefficients that have a distant value at a point that does about as well.
  std::vector<int> contested{};

  bool at_edge(std::size_t k, const Range& range) const {
    return plateau[k].lower <= range.lower || plateau[k].upper >= range.upper;
  }
  /// No pair changes the criterion anywhere in the range.
  bool flat(const Range& range) const {
    return std::ranges::all_of(plateau, [&](const Range& own) { return own == range; });
  }
};

/// lower, upper, population, generations and searches.
std::vector<OptionSpec> search_options();

/// The search that the options of `search_options` describe.
Search read_search(const Options& options, Search::Method method);
/// Search::searches, for a FitRequest that is thorough or not.
int read_searches(const Options& options, bool thorough);

/// Why `range`, from the options PREFIXlower and PREFIXupper, is empty, or "".
std::string range_refusal(const Range& range, const std::string& prefix = "");

/// Where a criterion curve is drawn: evenly over the range, and more closely around `estimate`.
std::vector<double> curve_points(const Range& range, double estimate);

}  // namespace bundlesim
