#include "estimators/numeric/aligned.hpp"

#include <sys/mman.h>

namespace bundlesim {

void* allocate_aligned(std::size_t bytes) {
  void* memory = ::operator new(bytes, kCacheLine);
#ifdef MADV_HUGEPAGE
  // A buffer this large comes fresh from the kernel each time, and is read in no order. In small
  // pages, faults and address translation would take a third of a large fit.
  constexpr std::size_t kLarge = std::size_t{16} << 20;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  void* first = memory;
  if (bytes >= kLarge && std::align(kHugePage, kHugePage, first, bytes) != nullptr) {
    madvise(first, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
#endif
  return memory;
}

}  // namespace bundlesim
