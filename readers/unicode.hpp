#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace bundlesim {

inline bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
}

/// Appends a code point as UTF-8.
void append_character(std::string& text, char32_t code);

/// The bytes of one cell, name or label as trimmed UTF-8, with its accents composed (NFC), so that
/// texts that look alike are equal. Bytes that are no UTF-8 are taken as Windows-1252. It never
/// fails, since a remark that nobody asks for must not stop the reading.
std::string cell_text(std::string_view bytes);

}  // namespace bundlesim
