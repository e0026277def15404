#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <span>
#include <vector>

#include "estimators/pairwise/pairs.hpp"

/// A comparison's pairs, a part at a time.
namespace bundlesim::pairwise {

/// The values of one row less those of another.
struct Difference {
  int row = 0;
  int less = 0;
  double weight = 0;
};

/// Each of `choosers` less each of `others` is a pair, with the product of their weights. In a
/// cross-section these are rows less nobody. In a panel the one chooser is nobody, and `others`
/// holds the pairs' differences, negated.
struct Batch {
  std::vector<Difference> choosers{};
  std::vector<Difference> others{};
};

/// How a comparison is cut into batches. A cross-section's rows are dealt in turn into blocks, and
/// pairs are formed only within each. A panel's batches are runs of people, and lose no pair unless
/// a row has more partners than this: it then takes some at even steps, which stand for all.
struct Deal {
  int batches = 1;
  int partners = 1 << 30;
};

Batch batch_of(const Pairs& pairs, const Comparison& comparison, const Deal& deal, int number);

/// Batches that fit a cache, with few partners for a row of a long panel: for all that takes each
/// Difference once.
Deal light_deal(const Pairs& pairs, const Comparison& comparison);

/// Differences × columns.
Eigen::MatrixXd values_of(const Pairs& pairs, std::span<const Difference> differences);

/// In a panel, visits each of these choosers with the others of its person.
template <class Visit>
void for_each_chooser(const Pairs& pairs, const Comparison& comparison,
                      std::span<const int> choosers, const Visit& visit) {
  if (choosers.empty()) return;
  const auto person = [&](int row) { return pairs.rows->person[row]; };
  const auto end = comparison.others.end();
  auto first = std::ranges::lower_bound(comparison.others, person(choosers[0]), {}, person);
  auto last = first;
  for (const int row : choosers) {
    while (first != end && person(*first) < person(row)) ++first;
    while (last != end && person(*last) <= person(row)) ++last;
    visit(row, std::span<const int>(first, last));
  }
}

}  // namespace bundlesim::pairwise
