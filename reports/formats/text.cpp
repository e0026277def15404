#include <numeric>

#include "reports/formats/formats.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr int kTerminalWidth = 100;

/// The parameters of ANSI escape sequences.
constexpr std::string_view kPlain;
constexpr std::string_view kBold = "1";
constexpr std::string_view kFaint = "2";
constexpr std::string_view kAlert = "1;33";

std::string spaces(int count) { return std::string(std::max(count, 0), ' '); }

std::string rule(int width) {
  std::string line;
  for (int i = 0; i < width; ++i) line += "─";
  return line;
}

std::string flush_right(const std::string& text, int width) {
  return spaces(width - display_width(text)) + text;
}

class TextWriter {
 public:
  explicit TextWriter(bool colour) : colour_(colour) {}

  std::string finish() { return text_.substr(0, text_.size() - 1); }

  void paragraphs(const std::vector<std::string>& texts, std::string_view style = kPlain) {
    for (const std::string& text : texts) {
      lines(text, style);
      line("");
    }
  }

  void heading(const std::string& title) {
    lines(title, kBold);
    line(styled(rule(kTerminalWidth), kFaint));
  }

  /// The tables come first, so that the sentences are the last thing on the screen.
  void section(const Section& section) {
    heading(section.title);
    for (const Table& one : section.tables) table(one);
    paragraphs(section.paragraphs);
  }

  void table(const Table& table) {
    lines(table.heading(), kBold);
    for (const Panel& one : panels_of(table, kTerminalWidth, table.groups_abreast())) panel(one);
    if (!table.notes.empty()) lines(joined(table.notes, " "), kPlain);
    line("");
  }

 private:
  std::string styled(const std::string& text, std::string_view style) const {
    return colour_ && !style.empty() ? "\x1b[" + std::string(style) + "m" + text + "\x1b[0m" : text;
  }

  void line(std::string text, std::string_view style = kPlain) {
    text.erase(text.find_last_not_of(' ') + 1);
    text_ += styled(text, style) + '\n';
  }

  void lines(const std::string& text, std::string_view style) {
    for (const std::string& one : wrapped(text, kTerminalWidth)) line(one, style);
  }

  void panel(const Panel& panel) {
    const Widths widths = widths_of(panel, kTerminalWidth);
    line("");
    if (panel.has_group_titles()) group_titles(panel, widths);
    Row heads{panel.stub_heads, {}};
    for (const std::string& head : panel.heads()) heads.entries.push_back({head});
    row(heads, panel, widths);
    line(rule(widths.total), kFaint);
    for (const Row& one : panel.rows) {
      if (one.opens && (one.title.empty() || &one != panel.rows.data())) line("");
      if (!one.title.empty()) lines(one.title, kBold);
      row(one, panel, widths);
    }
    line(rule(widths.total), kFaint);
  }

  void group_titles(const Panel& panel, const Widths& widths) {
    std::string titles;
    for (const int width : widths.stubs) titles += spaces(width + kGap);
    auto column = widths.columns.begin();
    for (const ColumnGroup& group : panel.groups) {
      const int span = std::accumulate(column, column + std::ssize(group.heads), 0);
      column += std::ssize(group.heads);
      const std::string title = printable(group.title);
      const int spare = span - 3 - display_width(title);
      if (title.empty() || spare < 2) {
        titles += flush_right(title, span);
      } else {
        titles += " " + styled(rule(spare / 2), kFaint) + " " + title + " " +
                  styled(rule(spare - spare / 2), kFaint);
      }
      titles += spaces(kGap);
    }
    line(titles);
  }

  /// A stub that is too long runs on below.
  void row(const Row& row, const Panel& panel, const Widths& widths) {
    std::vector<std::vector<std::string>> stubs;
    std::size_t height = 1;
    for (std::size_t i = 0; i < row.stubs.size(); ++i) {
      stubs.push_back(wrapped(row.stubs[i], widths.stubs[i]));
      height = std::max(height, stubs.back().size());
    }
    for (std::size_t level = 0; level < height; ++level) {
      std::string text;
      for (std::size_t i = 0; i < stubs.size(); ++i) {
        const std::string part = level < stubs[i].size() ? stubs[i][level] : "";
        text += part + spaces(widths.stubs[i] + kGap - display_width(part));
      }
      if (level == 0) text += entries(row, panel, widths);
      line(text, row.minor ? kFaint : kPlain);
    }
  }

  std::string entries(const Row& row, const Panel& panel, const Widths& widths) const {
    std::string text;
    std::size_t column = 0;
    for (const ColumnGroup& group : panel.groups) {
      for (std::size_t end = column + group.heads.size(); column < end; ++column) {
        const Entry& entry = row.entries[column];
        const char* tail = entry.differs || entry.best ? "*" : entry.text.ends_with(')') ? "" : " ";
        text += styled(flush_right(printable(entry.text) + tail, widths.columns[column]),
                       entry.differs ? kAlert
                       : entry.best  ? kBold
                                     : kPlain);
      }
      text += spaces(kGap);
    }
    return text;
  }

  bool colour_;
  std::string text_;
};

}  // namespace

std::string text_table(const Table& table, bool colour) {
  TextWriter writer(colour);
  writer.table(table);
  return writer.finish();
}

std::string text_report(const Document& document, bool colour) {
  TextWriter writer(colour);
  writer.heading(document.title);
  writer.paragraphs(document.introduction);
  for (const Section& section : document.answers) {
    if (section.opens) writer.section(section);
  }
  writer.paragraphs(document.key);
  for (const Table& table : document.tables) writer.table(table);
  for (const Section& section : document.details) writer.section(section);
  for (const Section& section : document.answers) writer.section(section);
  writer.paragraphs(document.warnings, kAlert);
  return writer.finish();
}

}  // namespace bundlesim::reports
