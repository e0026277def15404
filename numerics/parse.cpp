#include "numerics/parse.hpp"

#include <fast_float/fast_float.h>

namespace bundlesim {

LeadingNumber leading_number(std::string_view text) {
  double value = 0;
  const auto result = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec == std::errc::invalid_argument) return {};
  return {value, static_cast<std::size_t>(result.ptr - text.data())};
}

}  // namespace bundlesim
