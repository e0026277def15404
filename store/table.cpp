#include "store/table.hpp"

#include <algorithm>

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
  indexed_ = true;
}

RowRange TableReader::rows_of(const std::string& key) const {
  if (!indexed_) read_index();
  const auto found = ranges_.find(key);
  return found == ranges_.end() ? RowRange{} : found->second;
}

const std::string& TableReader::reason(std::uint32_t status) const {
  if (status > reasons_.size() || reasons_[status - 1].empty()) file_.damaged();
  return reasons_[status - 1];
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

StoredFit TableCursor::fit() const {
  const std::uint32_t status = block_[position_].status;
  return {std::span(block_).subspan(position_, quantities_),
          status == 0 ? std::string_view() : table_->reason(status)};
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
  if (size > 0) table_->file().read_rows(unread_.first, block_);
  unread_.first += size;
  for (std::size_t i = 0; i < block_.size(); ++i) {
    const ResultRow& row = block_[i];
    const bool in_order =
        row.quantity == 0 ? row.replication > previous : row.replication == previous;
    if (row.quantity != i % quantities_ || !in_order) table_->file().damaged();
    previous = row.replication;
  }
}

void TableWriter::begin_cell(const std::string& key) {
  keys_.push_back(key);
  first_rows_.push_back(total_rows_);
  row_counts_.push_back(0);
}

void TableWriter::add(const StoredFit& fit) {
  std::uint32_t status = 0;
  if (!fit.failure.empty()) {
    const auto next = static_cast<std::uint32_t>(statuses_.size() + 1);
    status = statuses_.try_emplace(std::string(fit.failure), next).first->second;
  }
  for (ResultRow row : fit.rows) {
    row.cell = static_cast<std::uint32_t>(keys_.size() - 1);
    row.status = status;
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
  std::vector<std::string> reasons(statuses_.size());
  for (const auto& [reason, status] : statuses_) reasons[status - 1] = reason;
  file_.set_column("reasons", reasons);
  file_.set_column("cells/key", keys_);
  file_.set_column("cells/first_row", first_rows_);
  file_.set_column("cells/rows", row_counts_);
  file_.close();
}

}  // namespace bundlesim
