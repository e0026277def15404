#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace bundlesim {

/// The bytes of a user's file. Throws InputError if it cannot be read or exceeds `max_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// Text as UTF-8 without a byte-order mark. Reads UTF-8, UTF-16 and UTF-32, and takes bytes that
/// are none of these as Windows-1252. Throws InputError, naming `source`, on binary data.
std::string decode_text(std::string_view bytes, const std::string& source);

/// With the ASCII letters in lower case.
std::string lower_case(std::string text);

}  // namespace bundlesim
