#include "applied/fitting/people.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "applied/fitting/blocks.hpp"
#include "model/random.hpp"

namespace bundlesim {
namespace {

/// Never falls as the choice and then the value rise, so it decides most comparisons of people
/// without a look at their rows.
std::uint64_t opening_key(GoodSet choice, double value) {
  constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const std::uint64_t rising = value < 0 ? ~bits : bits | kSignBit;
  return std::uint64_t{choice} << (64 - kMaxGoods) | rising >> kMaxGoods;
}

}  // namespace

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
  using Entry = std::pair<std::uint64_t, int>;
  std::vector<Entry> entries(sample.people());
  for (int i = 0; i < sample.people(); ++i) {
    entries[i] = {opening_key(sample.choice[sample.first_row[i]], width > 1 ? start(i)[1] : 0), i};
  }
  std::sort(entries.begin(), entries.end(), [&](const Entry& one, const Entry& other) {
    if (one.first != other.first) return one.first < other.first;
    const int a = one.second;
    const int b = other.second;
    if (std::equal(start(a), start(a + 1), start(b), start(b + 1))) {
      return std::pair(sample.weight(a), sample.cluster(a)) <
             std::pair(sample.weight(b), sample.cluster(b));
    }
    return std::lexicographical_compare(start(a), start(a + 1), start(b), start(b + 1));
  });
  std::vector<int> order(entries.size());
  std::ranges::transform(entries, order.begin(), &Entry::second);
  Stream stream = Stream(0, "data", order.size(), 0).fork("order");
  for (std::size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[stream.below(i)]);
  return select_people(sample, order);
}

}  // namespace bundlesim
