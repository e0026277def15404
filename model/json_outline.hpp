#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace bundlesim {

/// Checks JSON text for syntax, duplicate keys and the limits of model/json.hpp, and returns an
/// offset into the text for each value, in document order. A member's offset is that of its key.
std::vector<std::size_t> outline_json(const std::string& text, const std::string& source);

/// "source:line:column" for an offset into the text.
std::string text_position(const std::string& source, std::string_view text, std::size_t offset);

}  // namespace bundlesim
