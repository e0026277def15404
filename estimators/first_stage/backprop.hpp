#pragma once

#include <algorithm>
#include <vector>

#include "estimators/numeric/aligned.hpp"
#include "estimators/numeric/columns.hpp"

namespace bundlesim {

/// A matrix in chunks of rows that fit the first cache. Within a chunk it is column by column, with
/// one more column, which is 1 in the rows that exist and 0 beyond them.
class Chunks {
 public:
  static constexpr int kRows = 256;
  /// The last chunk is filled up to a multiple of this many rows.
  static constexpr int kStep = 4 * kLanes;

  Chunks(int rows, int columns);

  int count() const { return static_cast<int>(blocks_of(rows_, kRows)); }
  /// With those that fill it up.
  int rows_in(int c) const { return std::min(kRows, rows_ - c * kRows); }
  float* chunk(int c) { return values_.get() + offset(c); }
  const float* chunk(int c) const { return values_.get() + offset(c); }
  float& operator()(int row, int column) {
    return chunk(row / kRows)[column * kRows + row % kRows];
  }

 private:
  std::size_t offset(int c) const { return static_cast<std::size_t>(c) * (columns_ + 1) * kRows; }

  int columns_;
  int rows_;
  Aligned<float> values_;
};

/// A network of logistic units with linear outputs, and the room to pass a chunk through it.
struct Network {
  /// The inputs, the units of each hidden layer, and the outputs.
  explicit Network(std::vector<int> layer_sizes);

  std::vector<int> sizes;
  /// Layer by layer and unit by unit: the weight of each input, and then the bias.
  std::vector<float> weights;
  /// For each layer after the inputs, one chunk of its values and one of the error's derivatives.
  std::vector<Chunks> values;
  std::vector<Chunks> deltas;
  /// Room for kLanes partial sums for each weight.
  Aligned<float> partial;
};

/// The gradient of half the summed squared error, for each weight.
void network_gradient(Network& network, const Chunks& inputs, const Chunks& targets,
                      float* gradient);

void network_outputs(Network& network, const Chunks& inputs, Chunks& outputs);

}  // namespace bundlesim
