#include "readers/table.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "model/error.hpp"
#include "model/text.hpp"
#include "readers/cells.hpp"
#include "readers/csv.hpp"
#include "readers/excel/workbook.hpp"
#include "readers/frame.hpp"
#include "readers/gzip.hpp"
#include "readers/packages.hpp"

namespace bundlesim {
namespace {

/// Names the formats that people take for data files, so that they hear more than "not text".
void refuse_foreign_format(std::string_view bytes, const std::string& source) {
  using namespace std::string_view_literals;
  constexpr auto kUnpack = "a compressed file; unpack it, or pack it once with gzip";
  constexpr auto kFromR = "R data; use bundlesim's R package, or save the data with write.csv";
  constexpr std::array kSignatures = {
      std::pair{"\xD0\xCF\x11\xE0"sv,
                "an Excel workbook in the old .xls format, or one with a password; save it as "
                ".xlsx without a password, or as CSV"},
      std::pair{"\x1F\x8B"sv, kUnpack},
      std::pair{"BZh91AY"sv, kUnpack},
      std::pair{"\xFD\x37zXZ"sv, kUnpack},
      std::pair{"\x28\xB5\x2F\xFD"sv, kUnpack},
      std::pair{"RDX2\n"sv, kFromR},
      std::pair{"RDX3\n"sv, kFromR},
      std::pair{"X\n\0\0"sv, kFromR},
      std::pair{"PAR1\x15"sv, "a Parquet file; save the data as CSV"},
      std::pair{"\x89HDF"sv, "an HDF5 file; save the data as CSV"},
  };
  for (const auto& [signature, format] : kSignatures) {
    if (bytes.starts_with(signature))
      throw InputError(source, fmt::format("this looks like {}", format));
  }
  // A portable file opens with the name of its character set, five times in 200 bytes.
  if (bytes.substr(0, 200).find(" SPSS PORT FILE") != std::string_view::npos) {
    throw InputError(source,
                     "this looks like an SPSS portable file (.por); save it as .sav or CSV");
  }
}

DataTable parse_unpacked(std::string_view bytes, const std::string& source,
                         const std::string& sheet) {
  if (excel::is_zip(bytes)) return excel::parse_workbook(bytes, source, sheet);
  refuse_foreign_format(bytes, source);
  if (!sheet.empty()) throw InputError(source, "this is no Excel workbook, so it has no sheet");
  if (is_frame(bytes)) return parse_frame(bytes, source);
  const auto format = package_format(bytes);
  return format ? parse_package_file(*format, bytes, source) : parse_csv(bytes, source);
}

}  // namespace

std::string_view DataColumn::label(std::size_t row) const {
  const auto found = labels.find((*this)[row]);
  return found == labels.end() ? std::string_view() : found->second;
}

bool DataColumn::missing(std::size_t row) const {
  const std::string_view cell = (*this)[row];
  return (is_missing(cell) && !doubts.contains(cell)) || missing_codes.contains(cell);
}

void DataColumn::append(std::string_view cell) {
  text_ += cell;
  ends_.push_back(static_cast<std::uint32_t>(text_.size()));
}

std::string DataTable::place(std::size_t row) const {
  return fmt::format("{}, {} {}", source, origin_word, origin[row]);
}

std::string DataTable::place(std::size_t row, const DataColumn& column) const {
  return fmt::format("{}, column {}", place(row), column.name);
}

const DataColumn* DataTable::find(std::string_view name) const {
  std::vector<const DataColumn*> exact;
  std::vector<const DataColumn*> any_case;
  for (const DataColumn& column : columns) {
    if (column.name == name) exact.push_back(&column);
    if (same_word(column.name, name)) any_case.push_back(&column);
  }
  const auto& found = exact.empty() ? any_case : exact;
  if (found.size() > 1) {
    throw InputError(
        source, fmt::format("columns {} and {} are both named '{}'; rename one",
                            found[0] - columns.data() + 1, found[1] - columns.data() + 1, name));
  }
  return found.empty() ? nullptr : found.front();
}

const DataColumn& DataTable::at(std::string_view name) const {
  if (const DataColumn* column = find(name)) return *column;
  std::vector<std::string> names;
  for (const DataColumn& column : columns) {
    if (!column.name.empty()) names.push_back(column.name);
  }
  constexpr std::size_t kMostListed = 30;
  if (names.size() > kMostListed && nearest(name, names).empty()) {
    names.resize(kMostListed);
    names.emplace_back("...");
  }
  throw InputError(source, unknown_name("column", name, names) + advice);
}

DataTable read_table(const std::filesystem::path& path) { return read_table(path, ""); }

DataTable read_table(const std::filesystem::path& path, const std::string& sheet) {
  return parse_table(read_bytes(path, kMaxDataBytes), path.string(), sheet);
}

DataTable parse_table(std::string bytes, const std::string& source, const std::string& sheet) {
  if (is_gzip(bytes)) bytes = gunzip(bytes, source);
  if (excel::is_zip(bytes)) {
    if (auto only = excel::unzip_only_file(bytes, source)) bytes = *std::move(only);
  }
  DataTable table = parse_unpacked(bytes, source, sheet);
  if (table.rows() == 0) {
    throw InputError(source, "the file has column names but no rows" + table.advice);
  }
  return table;
}

void check_unpacked_size(const std::string& source, std::size_t bytes) {
  if (bytes > kMaxDataBytes) {
    throw InputError(source, fmt::format("unpacked, the data are larger than the limit of {} MiB",
                                         kMaxDataBytes >> 20));
  }
}

void check_table_size(const std::string& source, std::size_t rows, std::size_t columns) {
  if (rows > kMaxDataRows) {
    throw InputError(source, fmt::format("more rows than the limit of {}", kMaxDataRows));
  }
  if (columns > kMaxDataColumns) {
    throw InputError(source, fmt::format("more columns than the limit of {}", kMaxDataColumns));
  }
}

}  // namespace bundlesim
