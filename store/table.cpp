#include "store/table.hpp"

#include <algorithm>
#include <array>

namespace bundlesim {
namespace {

constexpr std::int64_t kFitsInReadBlock = 512;
constexpr std::size_t kRowsInWriteBlock = 8192;

}  // namespace

void TableReader::read_index() const {
  const auto keys = file_.column<std::string>("cells/key");
  const auto firsts = file_.column<std::int64_t>("cells/first_row");
  const auto counts = file_.column<std::int64_t>("cells/rows");
  if (firsts.size() != keys.size() || counts.size() != keys.size()) file_.damaged();
  const std::int64_t total = file_.row_count();
  std::int64_t next = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (firsts[i] != next || counts[i] < 0 || counts[i] > total - next) file_.damaged();
    next += counts[i];
    if (!ranges_.emplace(keys[i], RowRange{firsts[i], next}).second) file_.damaged();
  }
  if (next != total) file_.damaged();
  reasons_ = file_.column<std::string>("reasons");
  has_marks_ = file_.has_field("warnings");
  if (has_marks_) texts_ = file_.column<std::string>("texts");
  indexed_ = true;
}

RowRange TableReader::rows_of(const std::string& key) const {
  if (!indexed_) read_index();
  const auto found = ranges_.find(key);
  return found == ranges_.end() ? RowRange{} : found->second;
}

bool TableReader::holds_others(const std::set<std::string>& keys) const {
  if (!indexed_) read_index();
  return std::ranges::any_of(ranges_, [&](const auto& cell) {
    return cell.second.end > cell.second.first && !keys.contains(cell.first);
  });
}

void TableReader::read_rows(std::int64_t first, std::span<ResultRow> rows) const {
  file_.read_rows(first, rows);
  if (has_marks_) return;
  // As release 1.1 said it.
  constexpr std::array kSigns{" passed the time limit of ", " was killed, as happens",
                              " MemoryError", ": cannot allocate "};
  for (ResultRow& row : rows) {
    const std::string_view reason = fit_of({&row, 1}).failure;
    row.transient =
        std::ranges::any_of(kSigns, [&](auto sign) { return reason.find(sign) != reason.npos; });
  }
}

StoredFit TableReader::fit_of(std::span<const ResultRow> rows) const {
  const auto text = [&](const std::vector<std::string>& list, std::uint32_t number) {
    if (number == 0) return std::string_view();
    if (number > list.size() || list[number - 1].empty()) file_.damaged();
    return std::string_view(list[number - 1]);
  };
  return {rows, text(reasons_, rows.front().status), text(texts_, rows.front().warnings),
          text(texts_, rows.front().instruction_set)};
}

TableCursor::TableCursor(const TableReader& table, const std::string& key, std::size_t quantities,
                         std::int64_t from)
    : table_(&table), quantities_(quantities), unread_(table.rows_of(key)) {
  const auto width = static_cast<std::int64_t>(quantities);
  if ((unread_.end - unread_.first) % width != 0) table.file().damaged();
  // Replications start at 1 and rise, so at most from - 1 fits come before the one sought.
  std::int64_t low = 0;
  std::int64_t high = std::min((unread_.end - unread_.first) / width, from - 1);
  while (low < high) {
    const std::int64_t middle = (low + high) / 2;
    ResultRow row;
    table.file().read_rows(unread_.first + middle * width, {&row, 1});
    if (row.replication < from) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  unread_.first += low * width;
  refill();
}

void TableCursor::advance() {
  position_ += quantities_;
  if (position_ == block_.size()) refill();
}

void TableCursor::refill() {
  std::uint32_t previous = block_.empty() ? 0 : block_.back().replication;
  const std::int64_t size = std::min(unread_.end - unread_.first,
                                     kFitsInReadBlock * static_cast<std::int64_t>(quantities_));
  block_.resize(size);
  position_ = 0;
  if (size > 0) table_->read_rows(unread_.first, block_);
  unread_.first += size;
  for (std::size_t i = 0; i < block_.size(); ++i) {
    const ResultRow& row = block_[i];
    const bool in_order =
        row.quantity == 0 ? row.replication > previous : row.replication == previous;
    if (row.quantity != i % quantities_ || !in_order) table_->file().damaged();
    previous = row.replication;
  }
}

std::uint32_t TextPool::number(std::string_view text) {
  if (text.empty()) return 0;
  const auto known = numbers_.find(text);
  return (known != numbers_.end() ? known : numbers_.emplace(text, numbers_.size() + 1).first)
      ->second;
}

std::vector<std::string> TextPool::texts() const {
  std::vector<std::string> list(numbers_.size());
  for (const auto& [text, position] : numbers_) list[position - 1] = text;
  return list;
}

void TableWriter::begin_cell(const std::string& key) {
  keys_.push_back(key);
  first_rows_.push_back(total_rows_);
  row_counts_.push_back(0);
}

void TableWriter::add(const StoredFit& fit) {
  const std::uint32_t status = reasons_.number(fit.failure);
  const std::uint32_t warnings = texts_.number(fit.warnings);
  const std::uint32_t instruction_set = texts_.number(fit.instruction_set);
  for (ResultRow row : fit.rows) {
    row.cell = static_cast<std::uint32_t>(keys_.size() - 1);
    row.status = status;
    row.warnings = warnings;
    row.instruction_set = instruction_set;
    block_.push_back(row);
  }
  row_counts_.back() += std::ssize(fit.rows);
  total_rows_ += std::ssize(fit.rows);
  if (block_.size() >= kRowsInWriteBlock) {
    file_.append_rows(block_);
    block_.clear();
  }
}

void TableWriter::close() {
  file_.append_rows(block_);
  file_.set_column("reasons", reasons_.texts());
  file_.set_column("texts", texts_.texts());
  file_.set_column("cells/key", keys_);
  file_.set_column("cells/first_row", first_rows_);
  file_.set_column("cells/rows", row_counts_);
  file_.close();
}

}  // namespace bundlesim
