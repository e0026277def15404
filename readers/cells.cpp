#include "readers/cells.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "numerics/parse.hpp"
#include "readers/unicode.hpp"

namespace bundlesim {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits =
      text.substr(0, std::ranges::find_if_not(text, is_decimal_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return same_word(cell, word); });
}

}  // namespace

std::string_view trimmed(std::string_view cell) {
  const auto visible = [](unsigned char c) { return c > ' ' && c < 0x80; };
  while (!cell.empty() && !(visible(cell.front()) && visible(cell.back()))) {
    const std::size_t size = cell.size();
    for (const std::string_view space :
         {std::string_view(" "), {"\t"}, {"\r"}, {"\n"}, kNoBreakSpace}) {
      take_prefix(cell, space);
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
    if (cell.size() == size) break;
  }
  return cell;
}

bool same_word(std::string_view a, std::string_view b) {
  const auto alike = [](unsigned char x, unsigned char y) {
    return std::tolower(x) == std::tolower(y);
  };
  return std::ranges::equal(a, b, alike) ||
         (!is_ascii(a) && !is_ascii(b) && std::ranges::equal(cell_text(a), cell_text(b), alike));
}

std::string quoted_cell(std::string_view cell) {
  std::size_t end = std::min<std::size_t>(cell.size(), 60);
  while (end > 0 && end < cell.size() && (cell[end] & 0xC0) == 0x80) --end;  // Whole characters.
  std::string text(cell.substr(0, end));
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::iscntrl(c) != 0; }, ' ');
  return "'" + text + (end < cell.size() ? "...'" : "'");
}

bool is_missing(std::string_view cell) {
  if (!cell.empty() && is_decimal_digit(cell.back())) return false;
  const bool tagged =
      cell.size() == 2 && cell[0] == '.' && std::isalpha(static_cast<unsigned char>(cell[1])) != 0;
  return tagged || is_one_of(cell, {"", ".", "na", "n/a", "#n/a", "<na>", "nan", "null"});
}

std::optional<bool> parse_yes_no(std::string_view cell) {
  if (is_one_of(cell, {"yes", "y", "true", "t"})) return true;
  if (is_one_of(cell, {"no", "n", "false", "f"})) return false;
  return std::nullopt;
}

std::optional<double> parse_number(std::string_view cell, DecimalMark mark) {
  const bool point = mark == DecimalMark::kPoint;
  if (const auto plain = point ? parse_double(cell) : std::nullopt) {
    return std::isfinite(*plain) ? plain : std::nullopt;
  }
  const bool negative = take_prefix(cell, "-") || take_prefix(cell, "\u2212");
  if (!negative) take_prefix(cell, "+");

  std::string plain(take_digits(cell));
  if (!plain.empty() && plain.size() <= 3 && plain[0] != '0') {
    const std::array<std::string_view, 6> separators = {point ? "," : ".", " ", kNoBreakSpace,
                                                        "\u202F",          "'", "\u2019"};
    for (const std::string_view separator : separators) {
      if (!cell.starts_with(separator)) continue;
      while (take_prefix(cell, separator)) {
        const std::string_view group = take_digits(cell);
        if (group.size() != 3) return std::nullopt;
        plain += group;
      }
      break;
    }
  }
  if (take_prefix(cell, point ? "." : ",")) plain.append(".").append(take_digits(cell));
  if (!cell.empty() && cell[0] != 'e' && cell[0] != 'E') return std::nullopt;
  plain += cell;

  const auto value = parse_double(plain);
  if (!value || !std::isfinite(*value)) return std::nullopt;
  return negative ? -*value : *value;
}

}  // namespace bundlesim
