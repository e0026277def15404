#pragma once

#include <algorithm>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

/// Numbers and names as plain UTF-8 text. Each format escapes such text for itself.
namespace bundlesim::reports {

/// With this many decimals; "–" for NaN, and an exponent for what is very large.
std::string decimal(double value, int digits);
/// The same in brackets, or "" for NaN.
std::string bracketed(double value, int digits);
/// With its sign, and two figures where it is small: +2.4%, -38%.
std::string percent(double value);
/// 12,345
std::string grouped(std::int64_t count);
/// "1 fit", "1,000 fits"
std::string counted(std::int64_t count, std::string_view noun);
/// "1,000", or "998–1,000".
std::string count_range(std::int64_t least, std::int64_t most);
/// "N = 250"
std::string sample_size(std::int64_t n);

/// The paper's symbol for a parameter: β, ρ₁, γ₁₂,₂. Other names stay as they are.
std::string symbol(const std::string& parameter);

std::string upper_case(std::string text);
/// The pieces that are not empty, with the separator between them.
std::string joined(const std::vector<std::string>& pieces, std::string_view separator);

/// Gives names that are safe for files, anchors and LaTeX labels, and never the same one twice.
class Slugs {
 public:
  std::string make(std::string_view text);

 private:
  std::set<std::string> taken_;
};

/// The code points of UTF-8 text. A broken sequence gives U+FFFD, and a control character a space.
std::u32string code_points(std::string_view text);
std::string utf8(char32_t code);
/// Valid UTF-8 on one line, with nothing that a terminal would act on.
std::string printable(std::string_view text);
/// The columns that printable text takes on a terminal.
int display_width(std::string_view text);
/// Printable lines of at most `width` columns, broken at spaces where it has any. At least one.
std::vector<std::string> wrapped(std::string_view text, int width);

template <class T>
bool has(const std::vector<T>& items, const std::type_identity_t<T>& item) {
  return std::ranges::find(items, item) != items.end();
}

/// The position of the item, which is appended if it is new.
template <class T>
std::size_t add_once(std::vector<T>& items, const std::type_identity_t<T>& item) {
  const auto at = static_cast<std::size_t>(std::ranges::find(items, item) - items.begin());
  if (at == items.size()) items.push_back(item);
  return at;
}

}  // namespace bundlesim::reports
