#include "estimators/search/tile.hpp"

#include <algorithm>

namespace bundlesim {

Tile::Tile(const SignModel& model)
    : z_(make_aligned<float>(model.columns() * kStride)),
      loss_(make_aligned<std::uint32_t>(model.rules.size() * kStride)) {}

void Tile::pad(const SignModel& model) {
  const int columns = model.columns();
  for (int column = 0; column < columns; ++column) std::fill_n(z(column) + count, kLanes, 1.0F);
  for (int rule = 0; rule < static_cast<int>(model.rules.size()); ++rule) {
    std::fill_n(loss(rule) + count, kLanes, 0U);
  }
}

}  // namespace bundlesim
