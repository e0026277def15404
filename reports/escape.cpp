#include "reports/escape.hpp"

#include <fmt/format.h>

#include <map>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

using Spellings = std::map<char32_t, std::string_view>;

// Brackets and stars are braced because \\ would read them as its arguments.
const Spellings kLatexText = {{U'#', "\\#"},
                              {U'$', "\\$"},
                              {U'%', "\\%"},
                              {U'&', "\\&"},
                              {U'_', "\\_"},
                              {U'{', "\\{"},
                              {U'}', "\\}"},
                              {U'[', "{[}"},
                              {U']', "{]}"},
                              {U'*', "{*}"},
                              {U'\\', "\\textbackslash{}"},
                              {U'~', "\\textasciitilde{}"},
                              {U'^', "\\textasciicircum{}"},
                              {U'<', "\\textless{}"},
                              {U'>', "\\textgreater{}"},
                              {U'|', "\\textbar{}"},
                              {U'"', "{\\ttfamily\\char34}"},
                              {U'`', "\\`{}"},
                              {U'–', "--"},
                              {U'—', "---"},
                              {U'‘', "{`}"},
                              {U'’', "{'}"},
                              {U'“', "{``}"},
                              {U'”', "{''}"},
                              {U'…', "\\dots{}"}};

const Spellings kLatexMath = {
    {U'α', "\\alpha"},      {U'β', "\\beta"},   {U'γ', "\\gamma"},  {U'δ', "\\delta"},
    {U'ε', "\\varepsilon"}, {U'ζ', "\\zeta"},   {U'η', "\\eta"},    {U'θ', "\\theta"},
    {U'κ', "\\kappa"},      {U'λ', "\\lambda"}, {U'μ', "\\mu"},     {U'ν', "\\nu"},
    {U'ξ', "\\xi"},         {U'π', "\\pi"},     {U'ρ', "\\rho"},    {U'σ', "\\sigma"},
    {U'τ', "\\tau"},        {U'φ', "\\phi"},    {U'χ', "\\chi"},    {U'ψ', "\\psi"},
    {U'ω', "\\omega"},      {U'Γ', "\\Gamma"},  {U'Δ', "\\Delta"},  {U'Θ', "\\Theta"},
    {U'Λ', "\\Lambda"},     {U'Σ', "\\Sigma"},  {U'Φ', "\\Phi"},    {U'Ω', "\\Omega"},
    {U'±', "\\pm"},         {U'×', "\\times"},  {U'−', "-"},        {U'≤', "\\le"},
    {U'≥', "\\ge"},         {U'≠', "\\ne"},     {U'≈', "\\approx"}, {U'∞', "\\infty"},
    {U'√', "\\surd"},       {U'→', "\\to"},     {U'²', "{}^2"},     {U'³', "{}^3"}};

/// The accented letters that LaTeX sets in any font encoding.
bool is_latex_letter(char32_t code) {
  constexpr std::u32string_view kLacking = U"ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";
  return code >= U'À' && code <= U'ž' && code != U'÷' && kLacking.find(code) == kLacking.npos;
}

bool is_subscript(char32_t code) { return code >= U'₀' && code <= U'₉'; }

/// The mathematical symbol at codes[i] with the subscripts after it. Moves i to the last of them.
std::string latex_math(const std::u32string& codes, std::size_t& i) {
  const auto at = [&](std::size_t k) { return k < codes.size() ? codes[k] : U'\0'; };
  const std::string_view base = is_subscript(codes[i]) ? "{}" : kLatexMath.at(codes[i++]);
  std::string below;
  for (; is_subscript(at(i)) || (at(i) == U',' && !below.empty() && is_subscript(at(i + 1))); ++i) {
    below += at(i) == U',' ? ',' : static_cast<char>('0' + (at(i) - U'₀'));
  }
  --i;
  return below.empty() ? fmt::format("${}$", base) : fmt::format("${}_{{{}}}$", base, below);
}

}  // namespace

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    escaped += c == '&'   ? "&amp;"
               : c == '<' ? "&lt;"
               : c == '>' ? "&gt;"
               : c == '"' ? "&quot;"
                          : std::string(1, c);
  }
  return escaped;
}

std::string escape_markdown(std::string_view text) {
  std::string escaped;
  for (const char c : escape_xml(text)) {
    if (std::string_view("\\`*_[]|#~$").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string escape_latex(std::string_view text) {
  const std::u32string codes = code_points(text);
  std::string escaped;
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const char32_t code = codes[i];
    if (kLatexText.contains(code)) {
      escaped += kLatexText.at(code);
    } else if (kLatexMath.contains(code) || is_subscript(code)) {
      escaped += latex_math(codes, i);
    } else if (code < 0x80 || is_latex_letter(code)) {
      // Two hyphens, commas or apostrophes would join into one glyph.
      const bool doubled = i > 0 && codes[i - 1] == code;
      if (doubled && (code == U'-' || code == U',' || code == U'\'')) escaped += "{}";
      escaped += utf8(code);
    } else {
      escaped += fmt::format("{{[}}U+{:04X}{{]}}", static_cast<std::uint32_t>(code));
    }
  }
  return escaped;
}

std::string escape_csv(std::string_view text) {
  std::string field = printable(text);
  const std::size_t start = field.find_first_not_of(' ');
  if (start != std::string::npos && field.find_first_of("=+-@") == start) field.insert(0, 1, '\'');
  if (field.find_first_of(",\"") == std::string::npos) return field;
  std::string quoted = "\"";
  for (const char c : field) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace bundlesim::reports
