#pragma once

#include <string>
#include <string_view>

namespace bundlesim {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Throws InputError if the bytes are damaged, or unpack to more than kMaxDataBytes.
std::string gunzip(std::string_view bytes, const std::string& source);

}  // namespace bundlesim
