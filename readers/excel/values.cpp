#include "readers/excel/values.hpp"

#include <charconv>
#include <chrono>
#include <utility>

#include "numerics/parse.hpp"
#include "readers/cells.hpp"
#include "readers/table.hpp"
#include "readers/unicode.hpp"

namespace bundlesim::excel {
namespace {

constexpr std::size_t kEscapeSize = std::string_view("_x000D_").size();

/// The unit of UTF-16 that the text starts with, if it starts with an escape.
std::optional<char32_t> leading_escape(std::string_view text) {
  if (text.size() < kEscapeSize || !text.starts_with("_x") || text[kEscapeSize - 1] != '_') {
    return std::nullopt;
  }
  std::uint16_t unit = 0;
  const char* end = &text[kEscapeSize - 1];
  return std::from_chars(&text[2], end, unit, 16).ptr == end ? std::optional<char32_t>(unit)
                                                             : std::nullopt;
}

/// Of hh:mm or hh:mm:ss.sss. A zone after it is ignored, as a cell shows none.
std::optional<double> share_of_day(std::string_view time) {
  if (time.size() < 5 || time[2] != ':') return std::nullopt;
  const auto hours = whole_number(time.substr(0, 2));
  const auto minutes = whole_number(time.substr(3, 2));
  if (!hours || !minutes) return std::nullopt;
  const double seconds = time.substr(5).starts_with(':') ? leading_number(time.substr(6)).value : 0;
  return (*hours * 3600.0 + *minutes * 60.0 + seconds) / 86400;
}

std::pair<std::size_t, std::size_t> row_and_column(std::string_view reference) {
  std::size_t column = 0;
  while (!reference.empty() && reference[0] >= 'A' && reference[0] <= 'Z') {
    if (column <= kMaxDataColumns) column = 26 * column + (reference[0] - 'A' + 1);
    reference.remove_prefix(1);
  }
  return {whole_number(reference).value_or(0), column};
}

}  // namespace

std::optional<std::uint32_t> whole_number(std::string_view text) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<bool> truth_of(std::string_view text) {
  return text == "0" || text == "1" ? text == "1" : parse_yes_no(text);
}

std::string unescaped_text(std::string_view text) {
  constexpr char32_t kHighSurrogate = 0xD800;
  constexpr char32_t kLowSurrogate = 0xDC00;
  const auto is_half = [](char32_t unit, char32_t first) { return unit >> 10 == first >> 10; };
  std::string plain;
  while (!text.empty()) {
    const auto unit = leading_escape(text);
    if (!unit) plain += text.front();
    text.remove_prefix(unit ? kEscapeSize : 1);
    if (!unit) continue;
    char32_t code = *unit;
    const char32_t next = leading_escape(text).value_or(0);
    if (is_half(code, kHighSurrogate) && is_half(next, kLowSurrogate)) {
      code = 0x10000 + ((code - kHighSurrogate) << 10) + (next - kLowSurrogate);
      text.remove_prefix(kEscapeSize);
    }
    append_character(plain, code);
  }
  return cell_text(plain);
}

std::optional<double> days_of(std::string_view text, bool from_1904) {
  using std::chrono::sys_days;
  using std::chrono::year;
  constexpr std::size_t kDateSize = std::string_view("2020-01-31").size();
  if (text.size() < kDateSize || text[4] != '-') {
    return share_of_day(text.substr(text.starts_with('T') ? 1 : 0));
  }
  const auto part = [&](std::size_t at, std::size_t size) {
    return static_cast<int>(whole_number(text.substr(at, size)).value_or(0));
  };
  const std::chrono::year_month_day date = year(part(0, 4)) / part(5, 2) / part(8, 2);
  const auto time = text.size() > kDateSize + 1 ? share_of_day(text.substr(kDateSize + 1)) : 0.0;
  if (!date.ok() || !time) return std::nullopt;
  const sys_days origin = from_1904 ? year(1904) / 1 / 1 : year(1899) / 12 / 30;
  return static_cast<double>((sys_days(date) - origin).count()) + *time;
}

CellRange range_of(std::string_view reference) {
  const std::size_t colon = reference.find(':');
  const auto [top, left] = row_and_column(reference.substr(0, colon));
  const auto [bottom, right] = row_and_column(reference.substr(colon + 1));
  return {top, left, bottom, right};
}

}  // namespace bundlesim::excel
