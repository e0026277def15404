#pragma once

#include <cerrno>
#include <chrono>
#include <thread>

#include "model/files.hpp"

namespace bundlesim {

/// Calls `read` again, for a few seconds, while it fails with ESTALE. On NFS an open file goes
/// stale when a run on another machine replaces it, so `read` must open its files itself.
template <class Read>
auto retry_if_stale(const Read& read) {
  for (std::chrono::milliseconds pause(4);; pause *= 2) {
    try {
      return read();
    } catch (const FileError& error) {
      if (error.code() != ESTALE || pause > std::chrono::seconds(2)) throw;
    }
    std::this_thread::sleep_for(pause);
  }
}

}  // namespace bundlesim
