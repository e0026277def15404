#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/// Tables as plain text in a grid, which each format draws in its own way.
namespace bundlesim::reports {

struct Entry {
  std::string text;
  /// The replications behind a statistic.
  std::optional<std::int64_t> replications{};
  /// Marked as differing from the paper.
  bool differs = false;
  /// Marked as the best of its row.
  bool best = false;
};

struct Row {
  /// One for each stub head. Those that repeat the row above may be left empty.
  std::vector<std::string> stubs;
  /// One for each column.
  std::vector<Entry> entries;
  /// A row of MCSEs or z values, drawn more quietly.
  bool minor = false;
  /// Set off from the row above.
  bool opens = false;
  /// A heading across the table, for this row and those down to the next heading.
  std::string title{};
};

struct ColumnGroup {
  std::string title;
  std::vector<std::string> heads;
};

/// Stubs, which say what a row is, then columns of numbers in groups.
struct Panel {
  std::vector<std::string> stub_heads;
  std::vector<ColumnGroup> groups;
  std::vector<Row> rows;

  bool has_group_titles() const;
  /// Of every column, in order.
  std::vector<std::string> heads() const;
};

struct Table {
  /// The paper's name for it, such as 1A, or "".
  std::string name;
  std::string caption;
  Panel body;
  std::vector<std::string> notes{};
  /// Set by `settle`: whether each panel ends in a column of replications.
  bool counts_rows = false;
  /// Unique within its document.
  std::string id{};
  /// The design that it is about, or "" for several.
  std::string design{};
  /// Whether its groups are there to be compared, so that they stay abreast where they can.
  bool read_across = false;
  /// For LaTeX: the user's label, or "" for one made from `id`; and the centimetres that the table
  /// must fit, or 0 for the usual page, as far as it can.
  std::string label{};
  double width = 0;

  /// "Table 1A. Caption", or the caption alone.
  std::string heading() const;
  /// The most groups that a printed panel should have: two of a wide table, as in the paper.
  int groups_abreast() const;
};

/// Finishes a table: drops the stubs that no row uses, and says how many replications the
/// statistics rest on, in a note if that is one number and otherwise row by row.
Table settle(Table table);

/// The characters between two stubs or two groups.
inline constexpr int kGap = 2;

/// The widths in characters of a panel's stubs and columns. A column's width holds a space before
/// its text and a place for a mark or a bracket after it.
struct Widths {
  std::vector<int> stubs;
  std::vector<int> columns;
  int total = 0;
};

/// The characters that a text takes.
using TextWidth = int (*)(const std::string& text);
int terminal_width(const std::string& text);

/// Narrows the widest stubs, whose text must then wrap, while the total is above `limit`.
Widths widths_of(const Panel& panel, int limit, TextWidth width = terminal_width);

/// The table as panels, one below the other, each with all stubs. A panel has at most `width`
/// characters where that is possible, and at most `groups` groups that have a title.
std::vector<Panel> panels_of(const Table& table, int width, int groups,
                             TextWidth measure = terminal_width);

}  // namespace bundlesim::reports
