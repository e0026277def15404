#include "applied/fitting/people.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>

#include "applied/fitting/blocks.hpp"
#include "model/random.hpp"

namespace bundlesim {

Sample in_canonical_order(const Sample& sample) {
  std::vector<std::vector<double>> records(sample.people());
  for (int person = 0; person < sample.people(); ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      records[person].push_back(sample.choice[row]);
      for (int b = 0; b < block_count(sample.layout); ++b) {
        const Eigen::MatrixXd& values = block_values(sample, b);
        for (int k = 0; k < values.cols(); ++k) records[person].push_back(values(row, k));
      }
    }
  }
  std::vector<int> order(records.size());
  std::iota(order.begin(), order.end(), 0);
  const auto key = [&](int i) {
    return std::make_tuple(std::cref(records[i]), sample.weight(i), sample.cluster(i));
  };
  std::ranges::sort(order, [&](int a, int b) { return key(a) < key(b); });
  Stream stream = Stream(0, "data", order.size(), 0).fork("order");
  for (std::size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[stream.below(i)]);
  return select_people(sample, order);
}

}  // namespace bundlesim
