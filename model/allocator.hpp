#pragma once

namespace bundlesim {

/// Each fit allocates and frees large buffers. Memory that goes back to the kernel in between has
/// to be faulted in again, page by page. A program calls this once, at its start.
void keep_freed_memory();

}  // namespace bundlesim
