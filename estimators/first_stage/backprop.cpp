#include "estimators/first_stage/backprop.hpp"

#include <algorithm>

namespace bundlesim {
namespace {

Aligned<float> aligned_zeros(std::size_t count) {
  auto values = make_aligned<float>(count);
  std::fill_n(values.get(), count, 0.0F);
  return values;
}

}  // namespace

Chunks::Chunks(int rows, int columns)
    : columns_(columns),
      rows_(static_cast<int>(blocks_of(rows, kStep)) * kStep),
      values_(aligned_zeros(offset(count()))) {
  for (int row = 0; row < rows; ++row) (*this)(row, columns) = 1;
}

Network::Network(std::vector<int> layer_sizes) : sizes(std::move(layer_sizes)) {
  for (std::size_t layer = 1; layer < sizes.size(); ++layer) {
    weights.resize(weights.size() +
                   static_cast<std::size_t>(sizes[layer]) * (sizes[layer - 1] + 1));
    values.emplace_back(Chunks::kRows, sizes[layer]);
    deltas.emplace_back(Chunks::kRows, sizes[layer]);
  }
  partial = aligned_zeros(weights.size() * kLanes);
}

}  // namespace bundlesim
