#include "reports/words.hpp"

#include <fmt/format.h>

#include <bit>
#include <cctype>
#include <cmath>

namespace bundlesim::reports {

std::string decimal(double value, int digits) {
  if (std::isnan(value)) return "–";
  if (std::abs(value) >= 1e6) return fmt::format("{:.2e}", value);
  std::string text = fmt::format("{:.{}f}", value, digits);
  if (text[0] == '-' && text.find_first_not_of("-0.") == std::string::npos) text.erase(0, 1);
  return text;
}

std::string bracketed(double value, int digits) {
  return std::isnan(value) ? "" : "(" + decimal(value, digits) + ")";
}

std::string percent(double value) {
  return (value > 0 ? "+" : "") + decimal(value, std::abs(value) < 9.95 ? 1 : 0) + "%";
}

std::string grouped(std::int64_t count) {
  return count < 1000 ? std::to_string(count)
                      : fmt::format("{},{:03}", grouped(count / 1000), count % 1000);
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::string count_range(std::int64_t least, std::int64_t most) {
  return least == most ? grouped(most) : grouped(least) + "–" + grouped(most);
}

std::string sample_size(std::int64_t n) { return fmt::format("N = {}", n); }

std::string symbol(const std::string& parameter) {
  using Letter = std::pair<std::string_view, std::string_view>;
  for (const auto& [name, letter] : {Letter{"beta", "β"},
                                     {"gamma", "γ"},
                                     {"rhob", "ρb"},
                                     {"rho", "ρ"},
                                     {"alphab", "αb"},
                                     {"alpha", "α"}}) {
    if (!parameter.starts_with(name) ||
        parameter.find_first_not_of("0123456789_", name.size()) != std::string::npos) {
      continue;
    }
    std::string text(letter);
    for (std::size_t i = name.size(); i < parameter.size(); ++i) {
      if (parameter[i] != '_') {
        text += utf8(U'₀' + (parameter[i] - '0'));
      } else if (i > name.size()) {
        text += ',';
      }
    }
    return text;
  }
  return parameter;
}

std::string upper_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return text;
}

std::string joined(const std::vector<std::string>& pieces, std::string_view separator) {
  std::string text;
  for (const std::string& piece : pieces) {
    if (!text.empty() && !piece.empty()) text += separator;
    text += piece;
  }
  return text;
}

std::string Slugs::make(std::string_view text) {
  std::string stem;
  for (const unsigned char c : text.substr(0, 80)) {
    if (c < 0x80 && std::isalnum(c) != 0) {
      stem += static_cast<char>(std::tolower(c));
    } else if (!stem.empty() && stem.back() != '-') {
      stem += '-';
    }
  }
  if (stem.ends_with('-')) stem.pop_back();
  std::string slug = stem;
  for (int copy = 2; !taken_.insert(slug).second; ++copy) slug = fmt::format("{}-{}", stem, copy);
  return slug;
}

std::u32string code_points(std::string_view text) {
  constexpr char32_t kLeastOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
  std::u32string codes;
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    const int length = std::countl_one(lead);
    char32_t code = lead & (0x7F >> length);
    int read = 1;
    for (; read < length && i < text.size() && (text[i] & 0xC0) == 0x80; ++read) {
      code = code << 6 | (text[i++] & 0x3F);
    }
    const bool whole = length == 0 || (length >= 2 && length <= 4 && read == length &&
                                       code >= kLeastOfLength[length]);
    if (!whole || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) || (code | 1) == 0xFFFF) {
      code = 0xFFFD;
    }
    codes += code < 0x20 || (code >= 0x7F && code < 0xA0) ? U' ' : code;
  }
  return codes;
}

std::string utf8(char32_t code) {
  if (code < 0x80) return {static_cast<char>(code)};
  const int length = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  std::string bytes(length, '\0');
  for (int i = length - 1; i > 0; --i, code >>= 6) {
    bytes[i] = static_cast<char>(0x80 | (code & 0x3F));
  }
  bytes[0] = static_cast<char>((0xFF00 >> length) | code);
  return bytes;
}

std::string printable(std::string_view text) {
  std::string clean;
  for (const char32_t code : code_points(text)) clean += utf8(code);
  return clean;
}

int display_width(std::string_view text) {
  // fmt knows which characters are wide, and shows it in how much it pads.
  const std::size_t field = text.size() + 1;
  const std::size_t padding = fmt::formatted_size("{:{}}", text, field) - text.size();
  return static_cast<int>(field - padding);
}

std::vector<std::string> wrapped(std::string_view text, int width) {
  std::vector<std::string> lines(1);
  for (const char32_t code : code_points(text)) {
    const std::string character = utf8(code);
    std::string& line = lines.back();
    if (line.empty() || display_width(line + character) <= width) {
      line += character;
      continue;
    }
    const std::size_t space = code == U' ' ? std::string::npos : line.rfind(' ');
    std::string rest = code == U' ' ? "" : character;
    if (space != std::string::npos) {
      rest.insert(0, line, space + 1);
      line.erase(space);
    }
    lines.push_back(std::move(rest));
  }
  return lines;
}

}  // namespace bundlesim::reports
