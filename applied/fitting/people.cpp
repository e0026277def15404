#include "applied/fitting/people.hpp"

#include <algorithm>
#include <utility>

#include "applied/fitting/blocks.hpp"
#include "model/random.hpp"

namespace bundlesim {

Sample in_canonical_order(const Sample& sample) {
  // Row by row, the choice and then the regressors.
  Eigen::Index width = 1;
  for (int b = 0; b < block_count(sample.layout); ++b) width += block_values(sample, b).cols();
  std::vector<double> cells;
  cells.reserve(width * sample.rows());
  for (int row = 0; row < sample.rows(); ++row) {
    cells.push_back(sample.choice[row]);
    for (int b = 0; b < block_count(sample.layout); ++b) {
      for (const double value : block_values(sample, b).row(row)) cells.push_back(value);
    }
  }
  const auto start = [&](int person) { return cells.begin() + width * sample.first_row[person]; };
  // The first two cells decide most comparisons, and a copy of them lies close at hand.
  struct Entry {
    std::pair<double, double> opening;
    int person;
  };
  std::vector<Entry> entries(sample.people());
  for (int i = 0; i < sample.people(); ++i) {
    entries[i] = {{start(i)[0], width > 1 ? start(i)[1] : 0}, i};
  }
  std::ranges::sort(entries, [&](const Entry& one, const Entry& other) {
    if (one.opening != other.opening) return one.opening < other.opening;
    const int a = one.person;
    const int b = other.person;
    if (std::equal(start(a), start(a + 1), start(b), start(b + 1))) {
      return std::pair(sample.weight(a), sample.cluster(a)) <
             std::pair(sample.weight(b), sample.cluster(b));
    }
    return std::lexicographical_compare(start(a), start(a + 1), start(b), start(b + 1));
  });
  std::vector<int> order(entries.size());
  std::ranges::transform(entries, order.begin(), &Entry::person);
  Stream stream = Stream(0, "data", order.size(), 0).fork("order");
  for (std::size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[stream.below(i)]);
  return select_people(sample, order);
}

}  // namespace bundlesim
