#ifdef BUNDLESIM_EXCEL
#include "readers/excel/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "readers/cells.hpp"

namespace bundlesim::excel {
namespace {

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// Gathers a value <v>, or the runs <t> of a text, without their phonetic guides <rPh>.
struct CellText {
  std::string text;
  bool inside = false;
  bool phonetic = false;

  void mark(std::string_view element, bool opens) {
    if (element == "rPh") phonetic = opens;
    if (element == "t" || element == "v") inside = opens;
  }
  void hear(std::string_view piece) {
    if (inside && !phonetic) text += piece;
  }
};

/// From 1, of a reference such as AB12. It stops growing once it is past the limit.
std::size_t column_number(std::string_view reference) {
  std::size_t number = 0;
  for (const char c : reference) {
    if (c < 'A' || c > 'Z' || number > kMaxDataColumns) break;
    number = 26 * number + (c - 'A' + 1);
  }
  return number;
}

struct SheetReader {
  const Archive& archive;
  const std::vector<std::string>& strings;
  TableBuilder& builder;
  TextRecord record{};
  CellText cell{};
  std::string type{};
  bool formula = false;
  std::size_t column = 0;
  std::size_t row_bytes = 0;

  std::string value() const {
    const std::string_view text = trimmed(cell.text);
    // Not an empty cell, which would be dropped as missing.
    if (text.empty()) return formula && type != "str" ? "a formula with no saved value" : "";
    if (type == "b") return text == "0" ? "FALSE" : "TRUE";
    if (type == "s") {
      const auto index = whole_text_as<std::size_t>(text).value_or(strings.size());
      if (index >= strings.size()) archive.fail(fmt::format("row {} lacks a text", record.line));
      return strings[index];
    }
    // Excel writes 5.52 as 5.5199999999999996.
    const auto number = type.empty() || type == "n" ? whole_text_as<double>(text) : std::nullopt;
    return number ? fmt::format("{}", *number) : std::string(text);
  }

  /// A row or a cell that does not give its place follows the last one.
  void open(std::string_view element, const XmlListener::Attributes& attribute) {
    cell.mark(element, true);
    if (element == "row") {
      record.line = whole_text_as<std::uint32_t>(attribute("r")).value_or(record.line + 1);
      record.cells.clear();
      column = row_bytes = 0;
    } else if (element == "c") {
      const std::size_t given = column_number(attribute("r"));
      column = given > 0 ? given : column + 1;
      type = attribute("t");
      cell.text.clear();
      formula = false;
    } else if (element == "f") {
      formula = true;
    }
  }

  void close(std::string_view element) {
    cell.mark(element, false);
    if (element == "row" && !record.cells.empty()) builder.add(record);
    if (element != "c" || column == 0) return;
    std::string text = value();
    if (text.empty()) return;
    check_table_size(archive.source(), 0, column);
    check_unpacked_size(archive.source(), row_bytes += text.size());
    record.cells.resize(std::max(record.cells.size(), column));
    record.cells[column - 1] = std::move(text);
  }
};

}  // namespace

std::vector<std::string> read_shared_strings(Archive& archive, const std::string& part) {
  std::vector<std::string> strings;
  CellText item;
  const auto close = [&](std::string_view element) {
    item.mark(element, false);
    if (element != "si") return;
    check_unpacked_size(archive.source(), strings.size() * sizeof(std::string));
    strings.emplace_back(trimmed(item.text));
    item.text.clear();
  };
  archive.read_xml(part, {[&](std::string_view element, const auto&) { item.mark(element, true); },
                          close, [&](std::string_view piece) { item.hear(piece); }});
  return strings;
}

void read_sheet(Archive& archive, const std::string& part, const std::vector<std::string>& strings,
                TableBuilder& builder) {
  SheetReader reader{archive, strings, builder};
  archive.read_xml(part, {[&](std::string_view element, const auto& attribute) {
                            reader.open(element, attribute);
                          },
                          [&](std::string_view element) { reader.close(element); },
                          [&](std::string_view piece) { reader.cell.hear(piece); }});
}

}  // namespace bundlesim::excel
#endif
