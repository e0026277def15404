#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "model/api.hpp"

namespace bundlesim {

inline constexpr std::size_t kMaxDataBytes = std::size_t{512} << 20;
inline constexpr std::size_t kMaxDataRows = 5'000'000;
inline constexpr std::size_t kMaxDataColumns = 10'000;

/// A column of a data file, as text: only its user knows whether it should hold numbers.
class BUNDLESIM_API DataColumn {
 public:
  std::string name;
  /// Value labels, by the text of the value.
  std::map<std::string, std::string, std::less<>> labels;
  /// The values that the file declares missing, as SPSS does.
  std::set<std::string, std::less<>> missing_codes{};

  std::string_view operator[](std::size_t row) const {
    const std::size_t start = row == 0 ? 0 : ends_[row - 1];
    return std::string_view(text_).substr(start, ends_[row] - start);
  }
  /// The label of the row's value, or "" if it has none.
  std::string_view label(std::size_t row) const;
  /// Whether the row has a mark such as NA, or a value that the file declares missing.
  bool missing(std::size_t row) const;
  std::size_t size() const { return ends_.size(); }
  void append(std::string_view cell);

 private:
  std::string text_;
  std::vector<std::uint32_t> ends_;

 public:
  /// What the file declares the column to hold.
  enum class Type { kUndeclared, kNumbers, kCategories };
  Type type = Type::kUndeclared;
  /// Its values in the order that the file gives them, as that of a factor's levels. Or empty.
  std::vector<std::string> levels{};
  /// Values that are data as far as the file says, each with a reason to ask the user. A mark such
  /// as NA that is listed here is not missing.
  std::map<std::string, std::string, std::less<>> doubts{};
};

/// The contents of a data file. Every column has a cell for each row.
struct BUNDLESIM_API DataTable {
  std::string source;
  std::vector<DataColumn> columns;
  /// For each row, the line of a text file on which it starts, or else its number.
  std::vector<std::uint32_t> origin;
  std::string origin_word = "line";
  /// Whether the format itself speaks for decimal points.
  bool decimal_points = false;
  /// What the reader left out, for the user to check.
  std::vector<std::string> notes;
  /// What to add to a message that the table is not as expected, such as a workbook's other sheets.
  std::string advice{};

  std::size_t rows() const { return origin.size(); }
  /// Such as "data.csv, line 7".
  std::string place(std::size_t row) const;
  std::string place(std::size_t row, const DataColumn& column) const;

  /// The column of this name, in any letter case if there is none in this one; or null. Throws
  /// InputError if several have it.
  const DataColumn* find(std::string_view name) const;
  /// Throws InputError, with the nearest name, if there is none.
  const DataColumn& at(std::string_view name) const;
};

/// Reads delimited text, an Excel workbook, a file of Stata, SPSS or SAS, or a data frame from
/// the R or Python package, packed by gzip or zip or not. The bytes tell the format. Throws
/// InputError with the place and the cause.
BUNDLESIM_API DataTable read_table(const std::filesystem::path& path);
/// With the name or number of a workbook's sheet, or "" for the first.
BUNDLESIM_API DataTable read_table(const std::filesystem::path& path, const std::string& sheet);
BUNDLESIM_API DataTable parse_table(std::string bytes, const std::string& source,
                                    const std::string& sheet = "");

/// Throws InputError if a table of this size is beyond the limits.
BUNDLESIM_API void check_table_size(const std::string& source, std::size_t rows,
                                    std::size_t columns);
BUNDLESIM_API void check_unpacked_size(const std::string& source, std::size_t bytes);

}  // namespace bundlesim
