#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "model/api.hpp"

namespace bundlesim {

/// 64-bit FNV-1a. Stream keys rest on it, so it never changes.
BUNDLESIM_API std::uint64_t hash_text(std::string_view text);

/// A Philox4x64 stream, usable as the engine of a Boost.Random distribution. Its numbers depend
/// on its key alone, never on the thread or on what else was drawn.
class BUNDLESIM_API Stream {
 public:
  using result_type = std::uint64_t;

  /// The stream of one replication. Draw from its forks, one for each purpose.
  Stream(std::uint64_t seed, std::string_view design, std::uint64_t n, std::uint64_t replication);

  /// An independent stream from its start, the same however much was drawn from this one.
  Stream fork(std::string_view purpose, std::uint64_t index = 0) const;

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() {
    if (used_ == block_.size()) refill();
    return block_[used_++];
  }

  /// The next numbers, as so many calls would give them.
  void fill(std::span<result_type> numbers);

  /// Uniform on the open interval (0, 1).
  double uniform() { return (static_cast<double>((*this)() >> 12) + 0.5) * 0x1p-52; }
  /// Uniform on 0, …, count − 1, to within count / 2^64.
  std::uint64_t below(std::uint64_t count) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::uint64_t>((static_cast<Wide>((*this)()) * count) >> 64);
  }

 private:
  using Key = std::array<std::uint64_t, 2>;
  explicit Stream(Key key) : key_(key) {}
  void refill();

  Key key_;
  std::uint64_t counter_ = 0;
  std::array<std::uint64_t, 16> block_{};
  std::size_t used_ = block_.size();
};

}  // namespace bundlesim
