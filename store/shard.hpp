#pragma once

#include <cstdint>

namespace bundlesim {

inline constexpr std::int64_t kMaxShards = 1'000'000;

/// Share `index` (from 1) of `count`: replications index, index + count, and so on, of every cell.
/// Shards thus cost the same, and keep what they have when the study grows.
struct Shard {
  std::int64_t index = 1;
  std::int64_t count = 1;

  bool valid() const { return index >= 1 && index <= count && count <= kMaxShards; }
  /// How many of the first `replications` are its own.
  std::int64_t share(std::int64_t replications) const {
    return (replications + count - index) / count;
  }
  bool operator==(const Shard&) const = default;
};

}  // namespace bundlesim
