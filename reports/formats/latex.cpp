#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <climits>

#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The characters that fit across 16 cm in the tables' font, with some room for capitals.
constexpr int kLatexWidth = 86;
/// A table with more lines than this may not fit a page, so it breaks across pages and cannot
/// float.
constexpr std::size_t kFloatLines = 44;

constexpr std::string_view kLatexPreamble = R"(\documentclass[11pt,a4paper]{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{booktabs,float,longtable}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\emergencystretch}{4em}
)";

/// Sets sample sizes and minus signs as mathematics.
std::string latex_cell(const std::string& text) {
  if (text.starts_with("N = ") && text.find_first_not_of("0123456789", 4) == std::string::npos) {
    return "$N=" + text.substr(4) + "$";
  }
  if (text.size() > 1 && text[0] == '-' && std::isdigit(static_cast<unsigned char>(text[1])) != 0) {
    return "$-$" + escape_latex(text.substr(1));
  }
  return escape_latex(text);
}

/// Marks and closing brackets hang in the margin, so that the digits line up.
std::string latex_entry(const Entry& entry) {
  if (entry.text.starts_with('(')) {
    return latex_cell(entry.text.substr(0, entry.text.size() - 1)) + "\\rlap{)}";
  }
  return latex_cell(entry.text) + (entry.differs ? "\\rlap{$^{*}$}" : "");
}

std::string latex_line(const std::vector<std::string>& cells) {
  return fmt::format("{} \\\\\n", fmt::join(cells, " & "));
}

/// The parts of a tabular or a longtable.
struct LatexPanel {
  std::string columns;
  std::string head;
  std::string body;
};

std::string latex_group_titles(const Panel& panel) {
  std::vector<std::string> cells(panel.stub_heads.size());
  std::string rules;
  std::size_t column = cells.size();
  for (const ColumnGroup& group : panel.groups) {
    const std::size_t span = group.heads.size();
    cells.push_back(fmt::format("\\multicolumn{{{}}}{{c}}{{{}}}", span, escape_latex(group.title)));
    if (!group.title.empty()) {
      rules += fmt::format("\\cmidrule(lr){{{}-{}}}", column + 1, column + span);
    }
    column += span;
  }
  return latex_line(cells) + rules + "\n";
}

LatexPanel latex_panel(const Panel& panel) {
  const std::vector<int> natural = widths_of(panel, INT_MAX).stubs;
  const std::vector<int> allowed = widths_of(panel, kLatexWidth).stubs;
  const auto stubs = [&](const std::vector<std::string>& texts) {
    std::vector<std::string> cells;
    for (std::size_t i = 0; i < texts.size(); ++i) {
      const bool wraps = allowed[i] < natural[i] && !texts[i].empty();
      cells.push_back(wraps ? fmt::format("\\parbox[t]{{{}em}}{{\\raggedright {}\\strut}}",
                                          allowed[i] / 2.0, latex_cell(texts[i]))
                            : latex_cell(texts[i]));
    }
    return cells;
  };
  LatexPanel parts{std::string(natural.size(), 'l'), "\\toprule\n", ""};
  for (const ColumnGroup& group : panel.groups) {
    if (parts.columns.ends_with('r')) parts.columns += "@{\\hspace{16pt}}";
    parts.columns.append(group.heads.size(), 'r');
  }
  if (panel.has_group_titles()) parts.head += latex_group_titles(panel);
  std::vector<std::string> cells = stubs(panel.stub_heads);
  for (const std::string& head : panel.heads()) cells.push_back(latex_cell(head));
  parts.head += latex_line(cells) + "\\midrule\n";
  for (const Row& row : panel.rows) {
    cells = stubs(row.stubs);
    for (const Entry& entry : row.entries) cells.push_back(latex_entry(entry));
    // A star keeps a row of MCSEs on the page of its figures.
    if (row.minor && !parts.body.empty()) parts.body.insert(parts.body.size() - 1, "*");
    parts.body += (row.opens ? "\\addlinespace\n" : "") + latex_line(cells);
  }
  return parts;
}

/// `floats` is for a fragment. In the document every table stays where it stands.
std::string latex_table(const Table& table, const std::vector<std::string>& warnings, bool floats) {
  const std::vector<Panel> panels = panels_of(table, kLatexWidth, table.groups_abreast());
  const bool fits_page = panels.size() * (table.body.rows.size() + 4) <= kFloatLines;
  std::string setup = "\\small\\setlength{\\tabcolsep}{5pt}\n";
  if (!table.name.empty()) setup += fmt::format("\\renewcommand{{\\thetable}}{{{}}}\n", table.name);
  const std::string caption = fmt::format("\\caption{{{}}}\\label{{tab:{}}}",
                                          escape_latex(table.caption), table.id.substr(6));
  const std::string notes =
      escape_latex(joined({joined(table.notes, " "), joined(warnings, " ")}, " "));
  std::string body;
  for (const Panel& panel : panels) {
    const auto [columns, head, rows] = latex_panel(panel);
    const bool first = body.empty();
    if (fits_page) {
      body += fmt::format(
          "\\par\\medskip\n\\begin{{tabular}}{{{}}}\n{}{}\\bottomrule\n\\end{{tabular}}\n", columns,
          head, rows);
      continue;
    }
    // Each longtable steps the counter, with or without a caption.
    body += fmt::format(
        "{}\\begin{{longtable}}{{{}}}\n{}{}\\endfirsthead\n{}\\endhead\n\\bottomrule\n\\endfoot\n"
        "{}\\end{{longtable}}\n",
        first ? "" : "\\addtocounter{table}{-1}\n", columns, first ? caption + "\\\\\n" : "", head,
        head, rows);
  }
  if (!notes.empty()) {
    body += fmt::format(
        "\\par\\smallskip\\centerline{{\\parbox{{0.9\\linewidth}}{{\\footnotesize{} {}}}}}\n",
        std::ssize(notes) < kLatexWidth ? "\\centering" : "", notes);
  }
  if (!table.name.empty()) body += "\\addtocounter{table}{-1}\n";
  if (!fits_page) {
    return "\\begingroup\n\\setlength{\\LTcapwidth}{\\linewidth}" + setup + body +
           "\\endgroup\\bigskip\n";
  }
  return fmt::format("\\begin{{table}}[{}]\n\\centering{}{}\n{}\\end{{table}}\n",
                     floats ? "htbp" : "H", setup, caption, body);
}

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

std::string latex_report(const Document& document) {
  std::string out(kLatexPreamble);
  out += "\\begin{document}\n\\begin{center}\\LARGE " + escape_latex(document.title) +
         "\\end{center}\n\n" + latex_paragraphs(document.introduction) +
         latex_paragraphs(document.warnings, "\\bfseries ");
  for (const Section& section : document.answers) out += latex_section(section);
  out += latex_section({"Tables", document.key, document.tables});
  for (const Section& section : document.details) out += latex_section(section);
  out += "\\section*{Provenance}\n\\raggedright\n";
  for (const Origin& origin : document.origins) {
    std::vector<std::string> facts{origin.name};
    for (const auto& [name, value] : origin.facts) facts.push_back(joined({name, value}, ": "));
    out += latex_paragraphs({joined(facts, "; ") + ". To repeat the run:"}) +
           latex_paragraphs({origin.command}, "\\small\\ttfamily ");
  }
  return out + "\\end{document}\n";
}

std::vector<ReportFile> latex_tables(Document document) {
  // A fragment stands alone, so it carries the warnings, and a table of figures also the key.
  for (Table& table : document.tables) {
    table.notes.insert(table.notes.end(), document.key.begin(), document.key.end());
  }
  std::vector<ReportFile> files;
  for (const Table* table : document.all_tables()) {
    const auto own = document.warnings_by_design.find(table->design);
    const auto& warnings =
        own == document.warnings_by_design.end() ? document.warnings : own->second;
    files.push_back({table->id + ".tex", "% Needs \\usepackage{booktabs,longtable}.\n" +
                                             latex_table(*table, warnings, true)});
  }
  return files;
}

}  // namespace bundlesim::reports
