#pragma once

#include <span>
#include <string_view>

namespace bundlesim {

/// A text file compiled into the program by `bundlesim_embed` (cmake/layer.cmake).
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

}  // namespace bundlesim
