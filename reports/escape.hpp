#pragma once

#include <string>
#include <string_view>

/// Any bytes → text that each format shows as it was written, on one line.
namespace bundlesim::reports {

/// For elements and attributes of HTML and SVG.
std::string escape_xml(std::string_view text);

std::string escape_markdown(std::string_view text);

/// For pdflatex. Greek letters and subscripts become mathematics, and a character that it has no
/// glyph for becomes its number, such as [U+4E2D].
std::string escape_latex(std::string_view text);

/// A field, quoted where needed. Text that a spreadsheet would run as a formula gets a leading '.
std::string escape_csv(std::string_view text);

}  // namespace bundlesim::reports
