#include "estimators/matching/jumps.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

namespace bundlesim {
namespace {

/// Jumps this close, relative to their place, are one. Rounded data give equal places that
/// floating point computes a few digits apart.
constexpr double kTieTolerance = 1e-10;

/// As std::partition_point, but without a branch that would be a toss-up at every step.
template <class Holds>
std::size_t count_leading(std::span<const std::uint64_t> words, const Holds& holds) {
  if (words.empty()) return 0;
  std::size_t first = 0;
  for (std::size_t count = words.size(); count > 1; count -= count / 2)
    first += (count / 2) * holds(words[first + count / 2]);
  return first + holds(words[first]);
}

}  // namespace

Jumps::Jumps(const Pairs& pairs, const Range& range)
    : pairs_(&pairs),
      unit_bits_(std::bit_width(std::max(static_cast<unsigned>(pairs.units()), 63U))),
      lower_(range.lower),
      words_(make_aligned<std::uint64_t>(pairs.count + kLanes)) {
  const int place_bits = std::min(40, 64 - kFlagBits - 2 * unit_bits_);
  last_place_ = std::ldexp(1.0, place_bits) - 1;
  scale_ = last_place_ / range.width();
  size_ = pack_jumps(pairs, range, scale_, unit_bits_, words_.get());
  segment_size_ = std::max<std::size_t>(16, std::lround(std::sqrt(size_) / 4));
  hwy::Sorter()(words_.get(), size_, hwy::SortAscending());
  constexpr int kMostBucketBits = 14;
  const int bits =
      std::min({static_cast<int>(std::bit_width(size_ / 4)), kMostBucketBits, place_bits});
  bucket_shift_ = kFlagBits + 2 * unit_bits_ + place_bits - std::max(bits, 1);
  buckets_.resize((std::size_t{1} << std::max(bits, 1)) + 1);
  for (std::size_t i = 0; i < size_; ++i) buckets_[(words_[i] >> bucket_shift_) + 1] = i + 1;
  for (std::size_t b = 1; b < buckets_.size(); ++b)
    buckets_[b] = std::max(buckets_[b], buckets_[b - 1]);
  const double reach = std::max(std::abs(range.lower), std::abs(range.upper));
  settle(1 + static_cast<std::uint64_t>(kTieTolerance * reach * scale_));
}

double Jumps::place_of(std::uint64_t word) const {
  const int a = unit(word, kFlagBits + unit_bits_);
  const int b = unit(word, kFlagBits);
  const Columns<double>& z = pairs_->z;
  return (z[0][b] - z[0][a]) / (z[1][a] - z[1][b]);
}

void Jumps::settle(std::uint64_t slack) {
  const int shift = kFlagBits + 2 * unit_bits_;
  const auto close = [&](std::uint64_t a, std::uint64_t b) {
    return (b >> shift) - (a >> shift) <= slack;
  };
  std::uint64_t* const end = words_.get() + size_;
  for (std::uint64_t* first = words_.get();
       (first = std::adjacent_find(first, end, close)) != end;) {
    std::uint64_t* last = first + 1;
    while (last + 1 != end && close(last[0], last[1])) ++last;
    std::ranges::sort(first, last + 1, {},
                      [&](std::uint64_t word) { return std::pair(place_of(word), word); });
    for (; first != last; ++first) {
      const double place = place_of(first[0]);
      if (place_of(first[1]) - place <= kTieTolerance * std::abs(place)) *first |= kTied;
    }
    ++first;
  }
}

std::size_t Jumps::count_below(double x) const {
  // Words are compared first, which takes no division. That leaves the few that round to near x.
  constexpr double kRounding = 2;
  const int shift = kFlagBits + 2 * unit_bits_;
  const double rounded = (x - lower_) * scale_;
  const auto key = [&](std::uint64_t word) {
    return static_cast<double>(static_cast<std::int64_t>(word >> shift));
  };
  const auto below = [&](std::uint64_t word) {
    return key(word) < rounded + kRounding && place_of(word) < x;
  };
  const double least = std::clamp(rounded - kRounding, 0.0, last_place_);
  const std::uint64_t bound = static_cast<std::uint64_t>(static_cast<std::int64_t>(least)) << shift;
  const std::size_t* bucket = &buckets_[bound >> bucket_shift_];
  const std::size_t count =
      bucket[0] + count_leading({words_.get() + bucket[0], bucket[1] - bucket[0]},
                                [&](std::uint64_t word) { return word < bound; });
  if (count == size_ || !below(words_[count])) return count;
  return count + count_leading({words_.get() + count, size_ - count}, below);
}

}  // namespace bundlesim
