#include <fmt/format.h>

#include <climits>

#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

std::string markdown_paragraphs(const std::vector<std::string>& texts, std::string_view lead = "") {
  std::string out;
  for (const std::string& text : texts) {
    std::string line = escape_markdown(text);
    line.erase(0, line.find_first_not_of(' '));
    // "- a" or "1. a" would start a list.
    const std::size_t mark = line.find_first_not_of("0123456789");
    if (mark != std::string::npos && line.find_first_of(mark == 0 ? "-+" : ".)") == mark) {
      line.insert(mark, "\\");
    }
    out += fmt::format("{}{}\n\n", lead, line);
  }
  return out;
}

std::string markdown_panel(const Panel& panel) {
  std::string out = "|";
  std::string alignment = "|";
  for (const std::string& head : panel.stub_heads) {
    out += " " + escape_markdown(head) + " |";
    alignment += ":--|";
  }
  for (const ColumnGroup& group : panel.groups) {
    for (const std::string& head : group.heads) {
      out += " " + escape_markdown(joined({group.title, head}, " ")) + " |";
      alignment += "--:|";
    }
  }
  out += "\n" + alignment + "\n";
  for (const Row& row : panel.rows) {
    if (!row.title.empty()) {
      out += "| *" + escape_markdown(row.title) + "* |";
      for (std::size_t i = 1; i < row.stubs.size() + row.entries.size(); ++i) out += " |";
      out += "\n";
    }
    out += "|";
    for (const std::string& stub : row.stubs) out += " " + escape_markdown(stub) + " |";
    for (const Entry& entry : row.entries) {
      const std::string text = escape_markdown(entry.text);
      out += entry.differs ? " **" + text + "**\\* |"
             : entry.best  ? " **" + text + "** |"
                           : " " + text + " |";
    }
    out += "\n";
  }
  return out + "\n";
}

std::string markdown_section(const Section& section) {
  return "## " + section.title + "\n\n" + markdown_paragraphs(section.paragraphs) +
         markdown_tables(section.tables);
}

}  // namespace

std::string markdown_tables(const std::vector<Table>& tables) {
  std::string out;
  for (const Table& table : tables) {
    out += "### " + escape_markdown(table.heading()) + "\n\n";
    for (const Panel& panel : panels_of(table, INT_MAX, table.groups_abreast()))
      out += markdown_panel(panel);
    if (!table.notes.empty()) out += markdown_paragraphs({joined(table.notes, " ")});
  }
  return out;
}

std::string markdown_report(const Document& document) {
  std::string out = "# " + escape_markdown(document.title) + "\n\n" +
                    markdown_paragraphs(document.introduction) +
                    markdown_paragraphs(document.warnings, "> ");
  for (const Section& section : document.answers) out += markdown_section(section);
  out += markdown_section({"Tables", document.key, document.tables});
  for (const Section& section : document.details) out += markdown_section(section);
  out += "## Provenance\n";
  for (const Origin& origin : document.origins) {
    if (!origin.name.empty()) out += "\n### " + escape_markdown(origin.name) + "\n";
    out += "\nTo repeat the run:\n\n    " + printable(origin.command) + "\n\n";
    for (const auto& [name, value] : origin.facts) {
      out += fmt::format("- {}: {}\n", escape_markdown(name), escape_markdown(value));
    }
  }
  return out;
}

}  // namespace bundlesim::reports
