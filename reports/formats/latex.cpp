#include <fmt/format.h>

#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// In centimetres, on A4 paper.
constexpr double kPaperWidth = 21;
constexpr double kPageMargin = 2.2;

std::string latex_paragraphs(const std::vector<std::string>& texts, std::string_view style = "") {
  std::string out;
  for (const std::string& text : texts)
    out += fmt::format("{{{}{}}}\n\n", style, escape_latex(text));
  return out;
}

std::string latex_section(const Section& section) {
  std::string out = "\\section*{" + section.title + "}\n" + latex_paragraphs(section.paragraphs);
  for (const Table& table : section.tables) out += latex_table(table, {}, false) + "\n";
  return out;
}

}  // namespace

std::string latex_document(const std::string& body, double width) {
  const double paper = width + 2 * kPageMargin;
  return fmt::format(R"(\documentclass[11pt,a4paper]{{article}}
\usepackage[margin={}cm{}]{{geometry}}
\usepackage{{booktabs,float,graphicx,longtable}}
\IfFileExists{{lmodern.sty}}{{\usepackage[T1]{{fontenc}}\usepackage{{lmodern}}}}{{}}
\setlength{{\parindent}}{{0pt}}
\setlength{{\parskip}}{{1ex}}
\setlength{{\emergencystretch}}{{4em}}
\begin{{document}}
{}\end{{document}}
)",
                     kPageMargin,
                     paper > kPaperWidth ? fmt::format(",paperwidth={:.1f}cm", paper) : "", body);
}

std::string latex_report(Document document, const std::string& figures, double width) {
  for (Table* table : document.all_tables()) table->width = width;
  std::string out = "\\begin{center}\\LARGE " + escape_latex(document.title) + "\\end{center}\n\n" +
                    latex_paragraphs(document.introduction) +
                    latex_paragraphs(document.warnings, "\\bfseries ");
  for (const Section& section : document.answers) out += latex_section(section);
  out += latex_section({"Tables", document.key, document.tables});
  for (const Section& section : document.details) out += latex_section(section);
  out += figures + "\\section*{Provenance}\n\\raggedright\n";
  for (const Origin& origin : document.origins) {
    std::vector<std::string> facts{origin.name};
    for (const auto& [name, value] : origin.facts) facts.push_back(joined({name, value}, ": "));
    out += latex_paragraphs({joined(facts, "; ") + ". To repeat the run:"}) +
           latex_paragraphs({origin.command}, "\\small\\ttfamily ");
  }
  return latex_document(out, width);
}

std::string latex_fragment(const Table& table, const std::vector<std::string>& warnings) {
  return "% Needs \\usepackage{booktabs,longtable}.\n" + latex_table(table, warnings, true);
}

std::vector<ReportFile> latex_tables(Document document, double width) {
  // A fragment stands alone, so it carries the warnings, and a table of figures also the key.
  for (Table& table : document.tables) {
    table.notes.insert(table.notes.end(), document.key.begin(), document.key.end());
  }
  std::vector<ReportFile> files;
  for (Table* table : document.all_tables()) {
    table->width = width;
    const auto own = document.warnings_by_design.find(table->design);
    const auto& warnings =
        own == document.warnings_by_design.end() ? document.warnings : own->second;
    files.push_back({table->id + ".tex", latex_fragment(*table, warnings)});
  }
  return files;
}

}  // namespace bundlesim::reports
