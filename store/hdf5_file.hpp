#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "store/rows.hpp"

namespace bundlesim {

/// The little of HDF5 that results need: attributes of the root, columns, and one table of rows.
/// Reading throws InputError, which is a FileError if the system failed. Writing throws
/// std::system_error. One thread at a time may use HDF5.
class Hdf5File {
 public:
  enum class Mode { kRead, kCreate };

  Hdf5File(std::filesystem::path path, Mode mode);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  /// Completes a file that was created.
  void close();

  const std::filesystem::path& path() const { return path_; }
  [[noreturn]] void damaged() const;

  // T is std::string, std::int64_t or double.
  bool has_attribute(const char* name) const;
  template <class T>
  T attribute(const char* name) const;
  template <class T>
  void set_attribute(const char* name, const T& value);
  template <class T>
  std::vector<T> column(const char* name) const;
  template <class T>
  void set_column(const char* name, const std::vector<T>& values);

  /// The table /estimates.
  std::int64_t row_count() const;
  bool has_field(const char* name) const;
  /// A field that the table lacks, as one of an earlier format does, is at its default.
  void read_rows(std::int64_t first, std::span<ResultRow> rows) const;
  void append_rows(std::span<const ResultRow> rows);

 private:
  class Handle;
  std::int64_t check(std::int64_t status) const;
  Handle own(std::int64_t id) const;
  template <class T>
  Handle type_of() const;
  Handle row_type() const;
  std::int64_t table() const;
  Handle row_range(std::int64_t first, std::size_t count) const;
  template <class T, class Read>
  std::vector<T> read_values(std::int64_t space, const Read& read) const;

  std::filesystem::path path_;
  Mode mode_;
  std::int64_t file_ = -1;
  mutable std::int64_t table_ = -1;
  /// That whose fields the table has, or 0 until it is known.
  mutable int table_version_ = 0;
  /// Datasets stay open until the file closes, since closing one writes.
  std::vector<std::int64_t> written_;
  mutable bool write_failed_ = false;
};

/// Such as "1.10.8".
std::string hdf5_version();

}  // namespace bundlesim
