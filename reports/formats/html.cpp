#include <fmt/format.h>

#include <climits>
#include <sstream>

#include "reports/assets.hpp"
#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// A stub of more characters than this may wrap.
constexpr int kLongStub = 14;
/// The characters of a table that fit across a phone.
constexpr int kPhoneWidth = 52;
/// And those that fit across a desktop.
constexpr int kDesktopWidth = 125;
/// The columns of numbers that fit across a phone with no stub beside them.
constexpr std::size_t kPhoneColumns = 6;

/// An element that holds plain text.
std::string html_element(std::string_view tag, std::string_view text,
                         std::string_view attributes = "") {
  return fmt::format("<{0}{1}{2}>{3}</{0}>", tag, attributes.empty() ? "" : " ", attributes,
                     escape_xml(text));
}

std::string html_paragraphs(const std::vector<std::string>& texts,
                            std::string_view attributes = "") {
  std::string out;
  for (const std::string& text : texts) out += html_element("p", text, attributes) + "\n";
  return out;
}

std::string html_head_rows(const Panel& panel) {
  std::string out;
  if (panel.has_group_titles()) {
    out += "<tr>";
    for (std::size_t i = 0; i < panel.stub_heads.size(); ++i) out += "<td class=stub></td>";
    for (const ColumnGroup& group : panel.groups) {
      const std::string span = fmt::format("colspan={0} style=\"--span:{0}\"", group.heads.size());
      out += group.title.empty() ? html_element("td", "", span)
                                 : html_element("th", group.title, "class=group " + span);
    }
    out += "</tr>\n";
  }
  out += "<tr>";
  for (const std::string& head : panel.stub_heads) out += html_element("th", head, "class=stub");
  for (const std::string& head : panel.heads()) out += html_element("th", head, "scope=col");
  return out + "</tr>\n";
}

std::string html_row(const Row& row, const std::vector<std::string>& labels) {
  std::string out = row.minor ? "<tr class=minor>" : row.opens ? "<tr class=opens>" : "<tr>";
  if (!row.title.empty()) {
    const std::size_t span = row.stubs.size() + row.entries.size();
    out += html_element("th", row.title, fmt::format("class=heading colspan={}", span)) +
           "</tr>\n<tr>";
  }
  for (std::size_t i = 0; i < row.stubs.size(); ++i) {
    std::string stub = row.stubs[i];
    // "c1 = 1" stays on one line.
    for (std::size_t at = 0; (at = stub.find(" = ", at)) != std::string::npos;) {
      stub.replace(at, 3, "\u00a0=\u00a0");
    }
    const bool labelled = !stub.empty() && i < labels.size() && !labels[i].empty();
    out += html_element("th", stub,
                        joined({display_width(printable(stub)) > kLongStub ? "class=long" : "",
                                labelled ? "data-head=\"" + escape_xml(labels[i]) + '"' : ""},
                               " "));
  }
  for (const Entry& entry : row.entries) {
    out += entry.differs ? "<td class=differs>" + escape_xml(entry.text) + "<span>*</span></td>"
                         : html_element("td", entry.text, entry.best ? "class=best" : "");
  }
  return out + "</tr>\n";
}

/// Whether a phone must set the stubs above their numbers. Capitals are wider than digits.
bool needs_stacking(const Panel& panel) {
  const std::string heads = joined(panel.heads(), "");
  const auto capitals = std::ranges::count_if(heads, [](char c) { return c >= 'A' && c <= 'Z'; });
  return widths_of(panel, INT_MAX).total + capitals / 3 > kPhoneWidth + 3;
}

std::string html_panels(const Table& table, int width, int groups, std::string_view kind) {
  std::string out = fmt::format("<div class=\"{}\">\n", kind);
  for (const Panel& panel : panels_of(table, width, groups)) {
    const bool stacks = needs_stacking(panel);
    out += fmt::format("<div class=panel><table{} aria-label=\"{}\">\n<thead>{}</thead>\n<tbody>\n",
                       stacks ? " class=stacks" : "", escape_xml(table.heading()),
                       html_head_rows(panel));
    for (const Row& row : panel.rows) {
      out += html_row(row, stacks ? panel.stub_heads : std::vector<std::string>());
    }
    out += "</tbody></table></div>\n";
  }
  return out + "</div>\n";
}

/// A wide table gives each parameter a panel, so that they stand abreast on a desktop and one
/// below the other on a phone.
std::string html_table(const Table& table) {
  std::string out = fmt::format("<div class=table id=\"{}\">\n{}\n", table.id,
                                html_element("h3", table.heading()));
  const auto titled = [](const ColumnGroup& group) { return !group.title.empty(); };
  const bool splits = std::ranges::all_of(table.body.groups, titled) &&
                      (!table.name.empty() || table.body.heads().size() > kPhoneColumns) &&
                      widths_of(table.body, INT_MAX).total > kPhoneWidth;
  if (splits && table.read_across) {
    out += html_panels(table, kDesktopWidth, INT_MAX, "panels wide") +
           html_panels(table, INT_MAX, 1, "panels narrow");
  } else {
    out += html_panels(table, INT_MAX, splits ? 1 : INT_MAX, "panels");
  }
  if (!table.notes.empty()) out += html_paragraphs({joined(table.notes, " ")}, "class=note");
  return out + "</div>\n";
}

std::string html_tables(const std::vector<Table>& tables) {
  std::string out;
  for (const Table& table : tables) out += html_table(table);
  return out;
}

/// Each facet is an image of its own, so that they too stand abreast or one below the other.
std::string html_plot(const Plot& plot) {
  std::string out = fmt::format("<figure id=\"plot-{}\">\n{}\n<div class=legend>\n", plot.id,
                                html_element("h3", plot.title));
  for (const KeyEntry& entry : plot.legend) {
    Drawing swatch{kSwatchWidth, 12, {Layer{}}};
    add_swatch(swatch.layers[0], entry.look, {0, 6});
    std::string image = svg_of(swatch, "");
    image.pop_back();
    out += fmt::format("<span>{}{}</span>\n", image, escape_xml(entry.text));
  }
  out += fmt::format("</div>\n<div class=\"facets{}\" style=\"--columns:{}\">\n",
                     plot.wide()     ? " broad"
                     : plot.in_pairs ? " pairs"
                                     : "",
                     plot.columns());
  for (const Facet& facet : plot.facets) {
    out += svg_of(facet.drawing(), plot.title + ": " + facet.title());
  }
  return out + "</div>\n" + html_element("figcaption", plot.caption, "class=note") + "</figure>\n";
}

std::string html_gallery(const Gallery& gallery) {
  std::string out;
  for (const Plot& plot : gallery.shown()) out += html_plot(plot);
  return gallery.omission().empty() ? out : out + html_paragraphs({gallery.omission()});
}

std::string html_origin(const Origin& origin) {
  std::string out = origin.name.empty() ? "" : html_element("h3", origin.name);
  out += "<p>To repeat the run:</p>\n" + html_element("pre", origin.command) + "\n<dl>\n";
  for (const auto& [name, value] : origin.facts) {
    out += html_element("dt", name) + html_element("dd", value) + "\n";
  }
  out += "</dl>\n<details><summary>The resolved study</summary><pre>";
  std::istringstream lines(origin.study);
  for (std::string line; std::getline(lines, line);) out += escape_xml(line) + "\n";
  return out + "</pre></details>\n";
}

/// The sections of a page, and the links to them.
class PageBody {
 public:
  void add(const std::string& title, const std::string& content, std::string_view kind = "part") {
    if (content.empty()) return;
    const std::string id = ids_.make(title);
    links_ += html_element("a", title, fmt::format("href=\"#{}\"", id)) + "\n";
    sections_.push_back(fmt::format("<section id=\"{}\" class={}>\n{}\n{}</section>\n", id, kind,
                                    html_element("h2", title), content));
  }
  void write(std::ostream& out) const {
    out << "<nav>\n" << links_ << "</nav>\n<main>\n";
    for (const std::string& section : sections_) out << section;
    out << "</main>\n";
  }

 private:
  Slugs ids_;
  std::string links_;
  std::vector<std::string> sections_;
};

}  // namespace

void write_html(std::ostream& out, const Document& document,
                const std::vector<Gallery>& galleries) {
  PageBody body;
  for (const Section& section : document.answers) {
    body.add(section.title, html_paragraphs(section.paragraphs) + html_tables(section.tables),
             "answer");
  }
  if (!galleries.empty()) body.add(galleries[0].title, html_gallery(galleries[0]));
  body.add("Tables", html_paragraphs(document.key, "class=note") + html_tables(document.tables));
  for (const Section& section : document.details) {
    body.add(section.title, html_paragraphs(section.paragraphs) + html_tables(section.tables));
  }
  for (std::size_t i = 1; i < galleries.size(); ++i) {
    body.add(galleries[i].title, html_gallery(galleries[i]));
  }
  std::string origins;
  for (const Origin& origin : document.origins) origins += html_origin(origin);
  body.add("Provenance", origins);
  out << fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>
{1}</style>
</head>
<body>
<header>
<h1>{0}</h1>
{2}{3}</header>
)",
                     escape_xml(document.title), report_asset("page"),
                     html_paragraphs(document.introduction),
                     html_paragraphs(document.warnings, "class=warning"));
  body.write(out);
  out << "</body>\n</html>\n";
}

}  // namespace bundlesim::reports
