#pragma once

#include <cstddef>
#include <memory>
#include <new>

namespace bundlesim {

/// A vector load that straddles two cache lines costs double.
inline constexpr std::align_val_t kCacheLine{64};

struct FreeAligned {
  void operator()(void* memory) const { ::operator delete(memory, kCacheLine); }
};

template <class T>
using Aligned = std::unique_ptr<T[], FreeAligned>;

void* allocate_aligned(std::size_t bytes);

/// Numbers from the start of a cache line, not initialised.
template <class T>
Aligned<T> make_aligned(std::size_t count) {
  return Aligned<T>(static_cast<T*>(allocate_aligned(count * sizeof(T))));
}

}  // namespace bundlesim
