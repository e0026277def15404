#include "model/random.hpp"

#include <Random123/philox.h>

#include <algorithm>

namespace bundlesim {
namespace {

/// The last word of a Philox counter keeps the three uses of a key apart.
enum Use : std::uint64_t { kDraw = 0, kFork = 1, kRoot = 2 };

std::array<std::uint64_t, 4> philox(const std::array<std::uint64_t, 2>& key, std::uint64_t a,
                                    std::uint64_t b, Use use) {
  const auto out = r123::Philox4x64()({{a, b, 0, use}}, {{key[0], key[1]}});
  return {out[0], out[1], out[2], out[3]};
}

}  // namespace

std::uint64_t hash_text(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return hash;
}

Stream::Stream(std::uint64_t seed, std::string_view design, std::uint64_t n,
               std::uint64_t replication) {
  const auto words = philox({seed, hash_text(design)}, n, replication, kRoot);
  key_ = {words[0], words[1]};
}

Stream Stream::fork(std::string_view purpose, std::uint64_t index) const {
  const auto words = philox(key_, hash_text(purpose), index, kFork);
  return Stream(Key{words[0], words[1]});
}

void Stream::refill() {
  for (std::size_t i = 0; i < block_.size(); i += 4) {
    std::ranges::copy(philox(key_, counter_++, 0, kDraw), block_.begin() + i);
  }
  used_ = 0;
}

}  // namespace bundlesim
