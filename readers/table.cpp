#include "readers/table.hpp"

#include <fmt/format.h>

#include <array>

#include "model/error.hpp"
#include "model/text.hpp"
#include "readers/cells.hpp"
#include "readers/csv.hpp"
#include "readers/stata.hpp"

namespace bundlesim {
namespace {

/// Names the formats that people take for data files, so that they hear more than "not text".
void refuse_foreign_format(std::string_view bytes, const std::string& source) {
  using namespace std::string_view_literals;
  constexpr std::array kSignatures = {
      std::pair{"PK\3\4"sv, "an Excel workbook or a zip archive"},
      std::pair{"\xD0\xCF\x11\xE0"sv, "an Excel workbook"},
      std::pair{"\x1F\x8B"sv, "a compressed file or R data"},
      std::pair{"$FL2"sv, "an SPSS file"},
      std::pair{"\x89HDF"sv, "an HDF5 file"},
  };
  for (const auto& [signature, format] : kSignatures) {
    if (bytes.starts_with(signature)) {
      throw InputError(source, fmt::format("this looks like {}; save the data as CSV", format));
    }
  }
}

}  // namespace

std::string_view DataColumn::label(std::size_t row) const {
  const auto found = labels.find((*this)[row]);
  return found == labels.end() ? std::string_view() : found->second;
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
  throw InputError(source, unknown_name("column", name, names));
}

DataTable read_table(const std::filesystem::path& path) {
  const std::string source = path.string();
  const std::string bytes = read_bytes(path, kMaxDataBytes);
  refuse_foreign_format(bytes, source);
  DataTable table = is_stata(bytes) ? read_stata(path) : parse_csv(bytes, source);
  if (table.rows() == 0) throw InputError(source, "the file has column names but no rows");
  return table;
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
