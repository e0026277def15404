#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "estimators/matching/jumps.hpp"

namespace bundlesim {

/// The changes of a criterion within one segment of jumps at a time, found only as far as they are
/// asked for.
class OpenSegment {
 public:
  /// Writes the criterion's change at each of `count` jumps from `first`.
  using Changes = std::function<void(std::size_t first, std::size_t count, double* out)>;

  OpenSegment(const Jumps& jumps, Changes find)
      : jumps_(jumps), find_(std::move(find)), values_(2 * jumps.segment_size() + 1) {}

  /// Over the segment's first `count` jumps.
  double sum(std::size_t segment, std::size_t count) {
    open(segment, count);
    return sums()[count];
  }

  double change(std::size_t jump) {
    open_whole(jump / jumps_.segment_size());
    return values_[jump % jumps_.segment_size()];
  }

  /// For a walk through the segment, which would otherwise find its jumps one by one.
  void open_whole(std::size_t segment) {
    const std::size_t size = jumps_.segment_size();
    open(segment, std::min(size, jumps_.size() - segment * size));
  }

 private:
  double* sums() { return values_.data() + jumps_.segment_size(); }

  void open(std::size_t segment, std::size_t count) {
    if (segment != segment_) count_ = 0;
    segment_ = segment;
    if (count <= count_) return;
    find_(segment * jumps_.segment_size() + count_, count - count_, &values_[count_]);
    double* running = sums();
    double sum = running[count_];
    for (std::size_t i = count_; i < count; ++i) running[i + 1] = sum += values_[i];
    count_ = count;
  }

  const Jumps& jumps_;
  Changes find_;
  std::size_t segment_ = SIZE_MAX;
  std::size_t count_ = 0;
  /// The changes, and then their running sums from 0.
  std::vector<double> values_;
};

}  // namespace bundlesim
