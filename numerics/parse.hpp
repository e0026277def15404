#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

// Numbers from text, rounded correctly, in any locale and with any standard library. The syntax is
// that of std::from_chars, and what overflows is infinite.
namespace bundlesim {

struct LeadingNumber {
  double value = 0;
  /// Its characters: 0 if the text starts with no number.
  std::size_t length = 0;
};

LeadingNumber leading_number(std::string_view text);

/// The number that is the whole text.
inline std::optional<double> parse_double(std::string_view text) {
  const auto [value, length] = leading_number(text);
  return length > 0 && length == text.size() ? std::optional(value) : std::nullopt;
}

}  // namespace bundlesim
