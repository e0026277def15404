#include "readers/frame.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#include "model/error.hpp"
#include "numerics/parse.hpp"
#include "readers/typed.hpp"
#include "readers/unicode.hpp"

namespace bundlesim {
namespace {

class FrameReader {
 public:
  FrameReader(std::string_view bytes, const std::string& source) : rest_(bytes), source_(source) {}

  bool done() const { return rest_.empty(); }

  void require(bool sound) const {
    if (!sound) throw InputError(source_, "this data frame was cut short or damaged on its way");
  }

  std::string_view take_text() {
    const std::size_t end = rest_.find('\0');
    require(end != std::string_view::npos);
    const std::string_view text = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    return text;
  }

  /// A vector after its role.
  DataColumn take_cells() {
    const std::string_view type = take_text();
    const auto count = take<std::uint32_t>();
    check_table_size(source_, count, 0);
    DataColumn cells;
    if (type != "text") cells.type = DataColumn::Type::kNumbers;
    for (std::uint32_t i = 0; i < count; ++i) cells.append(take_cell(type));
    return cells;
  }

 private:
  template <class Number>
  Number take() {
    Number number{};
    require(rest_.size() >= sizeof number);
    std::memcpy(&number, rest_.data(), sizeof number);
    rest_.remove_prefix(sizeof number);
    return number;
  }

  template <class Integer>
  std::string take_integer() {
    const auto number = take<Integer>();
    return number == std::numeric_limits<Integer>::min() ? ""
                                                         : fmt::to_string(std::int64_t{number});
  }

  std::string take_cell(std::string_view type) {
    if (type == "text") return cell_text(take_text());
    if (type == "int8") return take_integer<std::int8_t>();
    if (type == "int64") return take_integer<std::int64_t>();
    if (type == "float") return number_cell(take<float>(), true);
    require(type == "double");
    const auto number = take<double>();
    if (!std::isnan(number)) return number_cell(number);
    return tagged_cell(static_cast<char>(std::bit_cast<std::uint64_t>(number) >> 32));
  }

  std::string_view rest_;
  const std::string& source_;
};

void declare_range_missing(DataColumn& column, double low, double high) {
  for (std::size_t row = 0; row < column.size(); ++row) {
    const auto number = parse_double(column[row]);
    if (number && low <= *number && *number <= high) column.missing_codes.emplace(column[row]);
  }
}

/// Adds what a vector of an optional role says.
void describe_column(DataColumn& column, std::string_view role, FrameReader& reader) {
  const DataColumn cells = reader.take_cells();
  if (role == "codes") {
    reader.require(reader.take_text() == "labels");
    const DataColumn labels = reader.take_cells();
    reader.require(labels.size() == cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i) column.labels.emplace(cells[i], labels[i]);
  } else if (role == "missing") {
    for (std::size_t i = 0; i < cells.size(); ++i) column.missing_codes.emplace(cells[i]);
  } else if (role == "range") {
    reader.require(cells.size() == 2);
    declare_range_missing(column, parse_double(cells[0]).value_or(-HUGE_VAL),
                          parse_double(cells[1]).value_or(HUGE_VAL));
  } else {
    reader.require(role == "levels" || role == "order");
    if (role == "levels") column.type = DataColumn::Type::kCategories;
    for (std::size_t i = 0; i < cells.size(); ++i) column.levels.emplace_back(cells[i]);
  }
}

}  // namespace

DataTable parse_frame(std::string_view bytes, const std::string& source) {
  DataTable table;
  table.source = source;
  table.origin_word = "row";
  table.decimal_points = true;
  std::vector<DataColumn>& columns = table.columns;
  for (FrameReader reader(bytes.substr(kFrameMark.size()), source); !reader.done();) {
    const std::string_view role = reader.take_text();
    if (role != "name") {
      reader.require(!columns.empty());
      describe_column(columns.back(), role, reader);
      continue;
    }
    const DataColumn name = reader.take_cells();
    reader.require(name.size() == 1 && reader.take_text() == "values");
    columns.emplace_back(reader.take_cells()).name = name[0];
    reader.require(columns.back().size() == columns.front().size());
    check_table_size(source, 0, columns.size());
  }
  for (DataColumn& column : columns) settle_column(column);
  table.origin.resize(columns.empty() ? 0 : columns.front().size());
  std::iota(table.origin.begin(), table.origin.end(), 1);
  return table;
}

}  // namespace bundlesim
