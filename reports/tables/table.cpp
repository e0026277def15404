#include "reports/tables/table.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// A stub is not wrapped to less than this.
constexpr int kNarrowStub = 12;

class ReplicationRange {
 public:
  void add(const Row& row) {
    for (const Entry& entry : row.entries) {
      if (!entry.replications) continue;
      least_ = std::min(least_, *entry.replications);
      most_ = std::max(most_, *entry.replications);
    }
  }
  bool empty() const { return most_ < 0; }
  bool single() const { return least_ == most_; }
  std::int64_t most() const { return most_; }
  std::string text() const { return empty() ? "" : count_range(least_, most_); }

 private:
  std::int64_t least_ = INT64_MAX;
  std::int64_t most_ = -1;
};

/// Drops the rows that have no entry in this panel. The next row takes over their leading stubs.
void drop_empty_rows(std::vector<Row>& rows) {
  const auto blank = [](const Entry& entry) { return entry.text.empty(); };
  std::vector<Row> kept;
  Row pending;
  for (Row& row : rows) {
    for (std::size_t i = 0; !row.minor && i < pending.stubs.size() && row.stubs[i].empty(); ++i) {
      row.stubs[i] = pending.stubs[i];
    }
    if (row.title.empty() && !row.minor) row.title = pending.title;
    row.opens = row.opens || (pending.opens && !row.minor);
    if (!std::ranges::all_of(row.entries, blank)) {
      kept.push_back(std::move(row));
      pending = {};
    } else if (!row.minor) {
      pending = std::move(row);
    }
  }
  rows = std::move(kept);
}

/// The columns from `first` up to `last`.
Panel slice(const Table& table, int first, int last) {
  Panel panel{table.body.stub_heads, {}, {}};
  int start = 0;
  for (const ColumnGroup& group : table.body.groups) {
    const int size = static_cast<int>(group.heads.size());
    const auto from = group.heads.begin() + std::clamp(first - start, 0, size);
    const auto to = group.heads.begin() + std::clamp(last - start, 0, size);
    if (from < to) panel.groups.push_back({group.title, {from, to}});
    start += size;
  }
  if (table.counts_rows) panel.groups.push_back({"", {"R"}});
  for (const Row& row : table.body.rows) {
    Row part{row.stubs,
             {row.entries.begin() + first, row.entries.begin() + last},
             row.minor,
             row.opens,
             row.title};
    if (table.counts_rows) {
      ReplicationRange range;
      range.add(part);
      part.entries.push_back({range.text()});
    }
    panel.rows.push_back(std::move(part));
  }
  drop_empty_rows(panel.rows);
  return panel;
}

}  // namespace

bool Panel::has_group_titles() const {
  return std::ranges::any_of(groups, [](const ColumnGroup& group) { return !group.title.empty(); });
}

std::vector<std::string> Panel::heads() const {
  std::vector<std::string> all;
  for (const ColumnGroup& group : groups) {
    all.insert(all.end(), group.heads.begin(), group.heads.end());
  }
  return all;
}

std::string Table::heading() const {
  return name.empty() ? caption : "Table " + name + ". " + caption;
}

int Table::groups_abreast() const { return body.heads().size() > 10 && !read_across ? 2 : INT_MAX; }

Table settle(Table table) {
  Panel& body = table.body;
  for (auto stub = std::ssize(body.stub_heads) - 1; stub >= 0; --stub) {
    if (!std::ranges::all_of(body.rows, [&](const Row& row) { return row.stubs[stub].empty(); })) {
      continue;
    }
    body.stub_heads.erase(body.stub_heads.begin() + stub);
    for (Row& row : body.rows) row.stubs.erase(row.stubs.begin() + stub);
  }
  ReplicationRange range;
  for (const Row& row : body.rows) range.add(row);
  if (range.empty()) return table;
  table.counts_rows = !range.single();
  table.notes.insert(table.notes.begin(), range.single()
                                              ? counted(range.most(), "replication") + "."
                                              : "R is the number of replications.");
  return table;
}

int terminal_width(const std::string& text) { return display_width(printable(text)); }

Widths widths_of(const Panel& panel, int limit, TextWidth width) {
  Widths widths;
  for (const std::string& head : panel.stub_heads) widths.stubs.push_back(width(head));
  for (const std::string& head : panel.heads()) widths.columns.push_back(width(head) + 2);
  for (const Row& row : panel.rows) {
    for (std::size_t i = 0; i < row.stubs.size(); ++i) {
      widths.stubs[i] = std::max(widths.stubs[i], width(row.stubs[i]));
    }
    for (std::size_t i = 0; i < row.entries.size(); ++i) {
      const std::string& text = row.entries[i].text;
      widths.columns[i] = std::max(widths.columns[i], width(text) + (text.ends_with(')') ? 1 : 2));
    }
  }
  auto column = widths.columns.begin();
  for (const ColumnGroup& group : panel.groups) {
    const auto end = column + std::ssize(group.heads);
    const int span = std::accumulate(column, end, 0);
    const int extra = std::max(width(group.title) + 1 - span, 0);
    *column += extra;
    widths.total += span + extra + kGap;
    column = end;
  }
  for (const int stub : widths.stubs) widths.total += stub + kGap;
  widths.total -= kGap;
  while (widths.total > limit && !widths.stubs.empty()) {
    int& widest = *std::ranges::max_element(widths.stubs);
    if (widest <= kNarrowStub) break;
    --widest;
    --widths.total;
  }
  return widths;
}

std::vector<Panel> panels_of(const Table& table, int width, int groups, TextWidth measure) {
  const auto fits = [&](int first, int last) {
    const Panel panel = slice(table, first, last);
    const auto titled = [](const ColumnGroup& group) { return !group.title.empty(); };
    return std::ranges::count_if(panel.groups, titled) <= groups &&
           widths_of(panel, width, measure).total <= width;
  };
  std::vector<Panel> panels;
  int first = 0;
  int last = 0;
  const auto close = [&] {
    if (first < last) panels.push_back(slice(table, first, last));
    first = last;
  };
  for (const ColumnGroup& group : table.body.groups) {
    const int end = last + static_cast<int>(group.heads.size());
    if (fits(first, end)) {
      last = end;
      continue;
    }
    // A group starts a new panel, and is itself cut only if it is too wide alone.
    for (close(); last < end; ++last) {
      if (!fits(first, last + 1)) close();
    }
  }
  close();
  if (table.body.groups.empty()) panels.push_back(table.body);
  return panels;
}

}  // namespace bundlesim::reports
