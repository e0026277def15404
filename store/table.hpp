#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "store/hdf5_file.hpp"
#include "store/rows.hpp"

/// A table holds fits by cell, and within a cell by replication. A part file is just a table. A
/// results file is a table and a manifest.
namespace bundlesim {

/// The rows from `first` up to `end`.
struct RowRange {
  std::int64_t first = 0;
  std::int64_t end = 0;
};

class TableReader {
 public:
  explicit TableReader(const std::filesystem::path& path) : file_(path, Hdf5File::Mode::kRead) {}

  const Hdf5File& file() const { return file_; }
  /// Empty if the table has nothing of this cell.
  RowRange rows_of(const std::string& key) const;
  /// Whether it has fits of a cell whose key is not among these.
  bool holds_others(const std::set<std::string>& keys) const;
  /// As `Hdf5File::read_rows`, with the failures of the machine marked in every format.
  void read_rows(std::int64_t first, std::span<ResultRow> rows) const;
  /// The fit that has these rows, with its texts.
  StoredFit fit_of(std::span<const ResultRow> rows) const;

 private:
  void read_index() const;

  Hdf5File file_;
  // Read on first use, so that the manifest can first tell a foreign file from a damaged one.
  mutable bool indexed_ = false;
  mutable bool has_marks_ = false;
  mutable std::map<std::string, RowRange> ranges_;
  mutable std::vector<std::string> reasons_;
  mutable std::vector<std::string> texts_;
};

/// Steps through one cell of a table, a block at a time.
class TableCursor {
 public:
  /// Starts at the first replication that is not below `from`.
  TableCursor(const TableReader& table, const std::string& key, std::size_t quantities,
              std::int64_t from);

  const TableReader& table() const { return *table_; }
  bool done() const { return position_ == block_.size(); }
  std::uint32_t replication() const { return block_[position_].replication; }
  std::uint32_t revision() const { return block_[position_].revision; }
  bool transient() const { return block_[position_].transient != 0; }
  /// Valid until `advance`.
  StoredFit fit() const {
    return table_->fit_of(std::span(block_).subspan(position_, quantities_));
  }
  void advance();

 private:
  void refill();

  const TableReader* table_;
  std::size_t quantities_;
  RowRange unread_;
  std::vector<ResultRow> block_;
  std::size_t position_ = 0;
};

/// Numbers distinct texts from 1, in the order in which they come.
class TextPool {
 public:
  /// 0 for "".
  std::uint32_t number(std::string_view text);
  std::vector<std::string> texts() const;

 private:
  std::map<std::string, std::uint32_t, std::less<>> numbers_;
};

class TableWriter {
 public:
  explicit TableWriter(const std::filesystem::path& path) : file_(path, Hdf5File::Mode::kCreate) {}

  Hdf5File& file() { return file_; }
  void begin_cell(const std::string& key);
  /// In increasing order of replication.
  void add(const StoredFit& fit);
  void close();

 private:
  Hdf5File file_;
  std::vector<std::string> keys_;
  std::vector<std::int64_t> first_rows_;
  std::vector<std::int64_t> row_counts_;
  std::int64_t total_rows_ = 0;
  TextPool reasons_;
  TextPool texts_;
  std::vector<ResultRow> block_;
};

}  // namespace bundlesim
