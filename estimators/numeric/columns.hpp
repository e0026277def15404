#pragma once

#include <cstddef>
#include <vector>

namespace bundlesim {

/// The most floats in a vector of any SIMD target. Sums are taken in this many lanes on every
/// target, so that their rounding does not depend on the machine's vector length.
inline constexpr int kLanes = 16;

constexpr std::size_t blocks_of(std::size_t count, std::size_t size) {
  return (count + size - 1) / size;
}

/// A column-major matrix with a vector of slack after each column, so that a kernel may read or
/// write a whole vector at any row.
template <class T>
class Columns {
 public:
  Columns() = default;
  Columns(int rows, int count)
      : rows_(rows), count_(count), values_(static_cast<std::size_t>(rows + kLanes) * count) {}

  int rows() const { return rows_; }
  int count() const { return count_; }
  T* operator[](int column) { return values_.data() + offset(column); }
  const T* operator[](int column) const { return values_.data() + offset(column); }

 private:
  std::size_t offset(int column) const { return static_cast<std::size_t>(rows_ + kLanes) * column; }

  int rows_ = 0;
  int count_ = 0;
  std::vector<T> values_;
};

}  // namespace bundlesim
