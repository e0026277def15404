#include "cli/columns.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bundlesim::cli {
namespace {

std::string wrapped_from(std::string_view text, std::size_t indent) {
  const std::size_t room = std::max<std::ptrdiff_t>(100 - static_cast<std::ptrdiff_t>(indent), 30);
  std::string lines;
  while (text.size() > room) {
    const std::size_t space = text.rfind(' ', room);
    if (space == std::string_view::npos) break;
    lines += fmt::format("{}\n{:{}}", text.substr(0, space), "", indent);
    text.remove_prefix(space + 1);
  }
  return lines.append(text);
}

}  // namespace

std::string in_columns(const TextRows& rows, std::string_view align) {
  std::vector<std::size_t> widths(align.size(), 1);
  for (const auto& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], row[c].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t c = 0; c < row.size(); ++c) {
      line += "  ";
      line += align[c] == '>'        ? fmt::format("{:>{}}", row[c], widths[c])
              : c + 1 < align.size() ? fmt::format("{:<{}}", row[c], widths[c])
                                     : wrapped_from(row[c], line.size());
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace bundlesim::cli
