#pragma once

#include <cstdint>
#include <vector>

#include "estimators/matching/pairs.hpp"
#include "estimators/numeric/aligned.hpp"

namespace bundlesim {

/// With one free coefficient the criterion is a step function, which jumps at −Δz₁/Δz₂ for each
/// pair. These are the jumps within a range, in order. The order depends on neither the bandwidth
/// nor the resample, so one sort serves them all.
class Jumps {
 public:
  /// Keeps a reference to the pairs.
  Jumps(const Pairs& pairs, const Range& range);

  std::size_t size() const { return size_; }
  int chooser(std::size_t i) const { return unit(words_[i], kFlagBits + unit_bits_); }
  int other(std::size_t i) const { return unit(words_[i], kFlagBits); }
  std::size_t pair(std::size_t i) const { return pairs_->number(chooser(i), other(i)); }
  /// For a pass over the jumps, which reads the pairs' weights in no order. GCC drops a call
  /// that only prefetches, unless it is inlined first.
  [[gnu::always_inline]] void prefetch_weight(std::size_t i, const double* weights) const {
    constexpr std::size_t kLookAhead = 48;
    __builtin_prefetch(weights + pair(std::min(i + kLookAhead, size_ - 1)));
  }
  /// The change in the pair's sign, ±2, as the coefficient rises past the jump.
  double change(std::size_t i) const { return 2.0 - static_cast<int>(2 * (words_[i] & kDown)); }
  /// The next jump is at the same place, so the criterion has no value between the two.
  bool tied(std::size_t i) const { return (words_[i] & kTied) != 0; }
  double place(std::size_t i) const { return place_of(words_[i]); }
  /// The number of jumps below x.
  std::size_t count_below(double x) const;

  /// Sums over jumps are kept for segments of this many. It balances a scan of all segments
  /// against opening a few.
  std::size_t segment_size() const { return segment_size_; }
  std::size_t segments() const { return blocks_of(size_, segment_size_); }

  /// Where a number of jumps from the first end: after `count` of this segment.
  struct End {
    std::size_t segment;
    std::size_t count;
  };
  End locate(std::size_t jumps) const {
    const std::size_t segment = jumps == 0 ? 0 : (jumps - 1) / segment_size_;
    return {segment, jumps - segment * segment_size_};
  }

  // A jump is one word, for the sake of the sort: place (rounded) | chooser | other | flags.
  static constexpr int kFlagBits = 2;
  static constexpr std::uint64_t kTied = 1;
  static constexpr std::uint64_t kDown = 2;

 private:
  int unit(std::uint64_t word, int shift) const {
    return static_cast<int>((word >> shift) & ((std::uint64_t{1} << unit_bits_) - 1));
  }
  double place_of(std::uint64_t word) const;
  /// Orders the jumps whose rounded places are within `slack` by their true ones, and marks ties.
  void settle(std::uint64_t slack);

  const Pairs* pairs_;
  int unit_bits_;
  /// A word's rounded place is (place − lower_) · scale_, and at most last_place_.
  double lower_;
  double scale_ = 0;
  double last_place_ = 0;
  Aligned<std::uint64_t> words_;
  std::size_t size_ = 0;
  std::size_t segment_size_ = 0;
  /// Words that agree but for their last `bucket_shift_` bits are a bucket. For each, the jumps
  /// before it.
  int bucket_shift_ = 0;
  std::vector<std::size_t> buckets_;
};

/// Writes the word of each jump within the range, and returns their number. A place is rounded to
/// (place − lower) · scale. `words` needs kLanes of slack.
std::size_t pack_jumps(const Pairs& pairs, const Range& range, double scale, int unit_bits,
                       std::uint64_t* words);

}  // namespace bundlesim
