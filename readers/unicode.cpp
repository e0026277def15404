#include "readers/unicode.hpp"

#include <utf8proc.h>

#include <array>
#include <cstdlib>
#include <memory>

#include "readers/cells.hpp"

namespace bundlesim {
namespace {

/// Its five unassigned bytes stand for the control characters of their numbers, as in browsers.
std::string from_windows_1252(std::string_view bytes) {
  constexpr unsigned char kFirst = 0x80;
  constexpr std::u16string_view kUnlikeLatin1 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  std::string text;
  for (const unsigned char c : bytes) {
    const bool unlike = c >= kFirst && c < kFirst + kUnlikeLatin1.size();
    append_character(text, unlike ? kUnlikeLatin1[c - kFirst] : c);
  }
  return text;
}

}  // namespace

void append_character(std::string& text, char32_t code) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto count = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  text.append(bytes.begin(), bytes.begin() + count);
}

std::string cell_text(std::string_view bytes) {
  if (is_ascii(bytes)) return std::string(trimmed(bytes));
  utf8proc_uint8_t* composed = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(bytes.data()), std::ssize(bytes),
                   &composed, static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<void, void (*)(void*)> owner(composed, std::free);
  if (size < 0) return std::string(trimmed(from_windows_1252(bytes)));
  return std::string(trimmed(std::string_view(reinterpret_cast<const char*>(composed), size)));
}

}  // namespace bundlesim
