#include "model/random.hpp"

namespace bundlesim {
namespace {

/// The last word of a Philox counter keeps the three uses of a key apart.
enum Use : std::uint64_t { kDraw = 0, kFork = 1, kRoot = 2 };

using PhiloxBlock = std::array<std::uint64_t, 4>;

/// Philox4x64-10 (Salmon, Moraes, Dror and Shaw, 2011), on the counters a, a + 1, and so on. Their
/// rounds alternate, so that the multiplications overlap. It is written out because conda-forge has
/// no package of it.
template <std::size_t kCounters>
void philox(std::array<std::uint64_t, 2> key, std::uint64_t a, std::uint64_t b, Use use,
            std::uint64_t* out) {
  using Wide = __uint128_t;
  std::array<PhiloxBlock, kCounters> blocks;
  for (PhiloxBlock& words : blocks) words = {a++, b, 0, use};
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
#pragma GCC unroll 2
    for (PhiloxBlock& words : blocks) {
      const Wide first = Wide{0xD2E7470EE14C6C93} * words[0];
      const Wide second = Wide{0xCA5A826395121157} * words[2];
      words = {static_cast<std::uint64_t>(second >> 64) ^ words[1] ^ key[0],
               static_cast<std::uint64_t>(second),
               static_cast<std::uint64_t>(first >> 64) ^ words[3] ^ key[1],
               static_cast<std::uint64_t>(first)};
    }
    key = {key[0] + 0x9E3779B97F4A7C15, key[1] + 0xBB67AE8584CAA73B};
  }
#pragma GCC unroll 8
  for (std::size_t i = 0; i < 4 * kCounters; ++i) out[i] = blocks[i / 4][i % 4];
}

std::array<std::uint64_t, 2> derived_key(std::array<std::uint64_t, 2> key, std::uint64_t a,
                                         std::uint64_t b, Use use) {
  PhiloxBlock words;
  philox<1>(key, a, b, use, words.data());
  return {words[0], words[1]};
}

}  // namespace

std::uint64_t hash_text(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return hash;
}

Stream::Stream(std::uint64_t seed, std::string_view design, std::uint64_t n,
               std::uint64_t replication)
    : key_(derived_key({seed, hash_text(design)}, n, replication, kRoot)) {}

Stream Stream::fork(std::string_view purpose, std::uint64_t index) const {
  return Stream(derived_key(key_, hash_text(purpose), index, kFork));
}

void Stream::fill(std::span<result_type> numbers) {
  std::size_t i = 0;
  for (; i < numbers.size() && used_ < block_.size(); ++i) numbers[i] = (*this)();
  for (; i + 8 <= numbers.size(); i += 8, counter_ += 2)
    philox<2>(key_, counter_, 0, kDraw, &numbers[i]);
  for (; i < numbers.size(); ++i) numbers[i] = (*this)();
}

void Stream::refill() {
  fill(block_);
  used_ = 0;
}

}  // namespace bundlesim
