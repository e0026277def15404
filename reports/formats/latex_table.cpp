#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <climits>
#include <cmath>

#include "model/error.hpp"
#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/plots/sheet.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The characters that fit across 16 cm in the tables' font, with some room for capitals.
constexpr int kLatexWidth = 86;
/// A table with more lines than this may not fit a page, so it breaks across pages and cannot
/// float.
constexpr std::size_t kFloatLines = 44;

/// In digits of Computer Modern, and so nearer the truth than a count of characters is.
int latex_text_width(const std::string& text) {
  double width = 0;
  for (const char32_t code : code_points(text)) {
    const auto among = [&](std::u32string_view some) { return some.find(code) != some.npos; };
    width += among(U" .,:;()[]'fijlt")                                    ? 0.7
             : among(U"MW")                                               ? 2
             : among(U"mw-+=<>%&#@_\\") || (code >= U'A' && code <= U'Z') ? 1.5
             : code < 0x80                                                ? 1.05
             : escape_latex(utf8(code)).starts_with("{[}")                ? 10
                                                                          : 1.3;
  }
  return static_cast<int>(std::ceil(width));
}

/// The room that a table has, and how its texts are measured against that.
struct LatexRoom {
  int width;
  TextWidth measure;
};

LatexRoom room_for(const Table& table) {
  if (table.width == 0) return {kLatexWidth, terminal_width};
  return {static_cast<int>(kLatexWidth * table.width / kTextWidth), latex_text_width};
}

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
  // This bold is as wide as the plain digits.
  if (entry.best) return "{\\fontseries{b}\\selectfont " + latex_cell(entry.text) + "}";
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

LatexPanel latex_panel(const Panel& panel, const LatexRoom& room) {
  const std::vector<int> natural = widths_of(panel, INT_MAX, room.measure).stubs;
  const std::vector<int> allowed = widths_of(panel, room.width, room.measure).stubs;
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
    if (row.opens) parts.body += "\\addlinespace\n";
    if (!row.title.empty()) {
      const std::string title = "\\itshape " + escape_latex(row.title);
      parts.body += fmt::format(
          "\\multicolumn{{{}}}{{l}}{{{}}} \\\\*\n", cells.size(),
          room.measure(row.title) + kGap < room.width
              ? title
              : fmt::format("\\parbox{{{}em}}{{\\raggedright{}}}", room.width / 2 - kGap, title));
    }
    parts.body += latex_line(cells);
  }
  return parts;
}

}  // namespace

std::string latex_notes(const std::string& text) {
  const std::string notes = escape_latex(text);
  if (notes.empty()) return "";
  return fmt::format(
      "\\par\\smallskip\\centerline{{\\parbox{{0.9\\linewidth}}{{\\footnotesize{} {}}}}}\n",
      std::ssize(notes) < kLatexWidth ? "\\centering" : "", notes);
}

std::string latex_table(const Table& table, const std::vector<std::string>& warnings, bool floats) {
  const LatexRoom room = room_for(table);
  const std::vector<Panel> panels =
      panels_of(table, room.width, table.groups_abreast(), room.measure);
  for (const Panel& panel : panels) {
    if (table.width == 0 || widths_of(panel, room.width, room.measure).total <= room.width)
      continue;
    throw InputError(fmt::format(
        "the table '{}' is wider than {} cm even when it is split; take a factor out of --rows or "
        "--columns, shorten a name with --name, or give a greater --width",
        printable(table.caption), table.width));
  }
  const auto titles =
      std::ranges::count_if(table.body.rows, [](const Row& row) { return !row.title.empty(); });
  const bool fits_page = panels.size() * (table.body.rows.size() + 2 * titles + 4) <= kFloatLines;
  std::string setup = "\\small\\setlength{\\tabcolsep}{5pt}\n";
  if (!table.name.empty()) setup += fmt::format("\\renewcommand{{\\thetable}}{{{}}}\n", table.name);
  const std::string caption = fmt::format(
      "\\caption{{{}}}\\label{{{}}}", escape_latex(table.caption),
      table.label.empty() ? "tab:" + table.id.substr(std::min<std::size_t>(6, table.id.size()))
                          : table.label);
  std::string body;
  for (const Panel& panel : panels) {
    const auto [columns, head, rows] = latex_panel(panel, room);
    const bool first = body.empty();
    if (fits_page) {
      body += fmt::format(
          "\\par\\medskip\n\\begin{{tabular}}{{{}}}\n{}{}\\bottomrule\n\\end{{tabular}}\n", columns,
          head, rows);
      continue;
    }
    const std::string again =
        table.width == 0 ? head : "\\caption*{\\tablename~\\thetable{} (continued)}\\\\\n" + head;
    // Each longtable steps the counter, with or without a caption.
    body += fmt::format(
        "{}\\begin{{longtable}}{{{}}}\n{}{}\\endfirsthead\n{}\\endhead\n\\bottomrule\n\\endfoot\n"
        "{}\\end{{longtable}}\n",
        first ? "" : "\\addtocounter{table}{-1}\n", columns, first ? caption + "\\\\\n" : "",
        first ? head : again, again, rows);
  }
  body += latex_notes(joined({joined(table.notes, " "), joined(warnings, " ")}, " "));
  if (!table.name.empty()) body += "\\addtocounter{table}{-1}\n";
  if (!fits_page) {
    return "\\begingroup\n\\setlength{\\LTcapwidth}{\\linewidth}" + setup + body +
           "\\endgroup\\bigskip\n";
  }
  return fmt::format("\\begin{{table}}[{}]\n\\centering{}{}\n{}\\end{{table}}\n",
                     floats ? "htbp" : "H", setup, caption, body);
}

}  // namespace bundlesim::reports
