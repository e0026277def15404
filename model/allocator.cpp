#include "model/allocator.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace bundlesim {

void keep_freed_memory() {
#ifdef __GLIBC__
  // Under ulimit -v or -d, memory counts even if it is never touched. Each thread's heap reserves
  // 64 MiB, so allow one heap for each GiB, and under a tight limit hold nothing in reserve.
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = space;
  getrlimit(RLIMIT_AS, &space);
  getrlimit(RLIMIT_DATA, &data);
  const rlim_t gibibytes = std::min(space.rlim_cur, data.rlim_cur) >> 30;
  if (gibibytes < 1024) mallopt(M_ARENA_MAX, std::max(static_cast<int>(gibibytes), 1));
  if (gibibytes < 4) return;
  mallopt(M_MMAP_THRESHOLD, 32 << 20);  // The most that glibc allows.
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_TOP_PAD, 64 << 20);  // Or a thread's second heap is unmapped whenever it is empty.
#endif
}

}  // namespace bundlesim
