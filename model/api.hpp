#pragma once

/// Marks what the shared library exports. Only the headers that cmake/install.cmake lists use it.
#define BUNDLESIM_API [[gnu::visibility("default")]]
