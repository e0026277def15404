#include "readers/excel/workbook.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <map>
#include <utility>
#include <vector>

#include "model/error.hpp"
#include "readers/cells.hpp"
#include "readers/excel/sheet.hpp"

namespace bundlesim::excel {

#ifdef BUNDLESIM_EXCEL
namespace {

struct Link {
  /// The last word of its type, such as "worksheet".
  std::string kind;
  std::string part;
};

/// The parts that a part refers to, by their ids. The archive itself is the part "".
std::map<std::string, Link> links_of(Archive& archive, const std::filesystem::path& part) {
  const std::filesystem::path folder = part.parent_path();
  std::map<std::string, Link> links;
  const auto open = [&](std::string_view element, const XmlListener::Attributes& attribute) {
    if (element != "Relationship") return;
    const std::string_view type = attribute("Type");
    links[std::string(attribute("Id"))] = {
        std::string(type.substr(type.rfind('/') + 1)),
        (folder / attribute("Target")).lexically_normal().relative_path().string()};
  };
  const std::string list = (folder / "_rels" / part.filename()).string() + ".rels";
  if (archive.has(list)) archive.read_xml(list, {open});
  return links;
}

std::string part_of_kind(const std::map<std::string, Link>& links, std::string_view kind) {
  for (const auto& entry : links) {
    if (entry.second.kind == kind) return entry.second.part;
  }
  return "";
}

struct Sheet {
  std::string name;
  std::string part;
  bool hidden = false;
};

/// Also fills in the settings of `book`.
std::vector<Sheet> sheets_of(Archive& archive, const std::string& part,
                             const std::map<std::string, Link>& links, Book& book) {
  std::vector<Sheet> sheets;
  const auto open = [&](std::string_view element, const XmlListener::Attributes& attribute) {
    const auto is_set = [&](const char* name) { return truth_of(attribute(name)).value_or(false); };
    if (element == "calcPr") book.recalculates = is_set("fullCalcOnLoad");
    if (element == "workbookPr" && is_set("date1904")) book.dates_from_1904 = true;
    const auto link = links.find(std::string(attribute("id")));
    if (element != "sheet" || link == links.end()) return;
    const std::string_view state = attribute("state");
    sheets.push_back({std::string(attribute("name")), link->second.part,
                      state == "hidden" || state == "veryHidden"});
  };
  archive.read_xml(part, {open});
  return sheets;
}

/// The Total Rows of the sheet's tables.
std::vector<CellRange> total_rows(Archive& archive, const std::string& sheet) {
  std::vector<CellRange> totals;
  const auto open = [&](std::string_view element, const XmlListener::Attributes& attribute) {
    const std::uint32_t rows = whole_number(attribute("totalsRowCount")).value_or(0);
    if (element != "table" || rows == 0) return;
    CellRange& range = totals.emplace_back(range_of(attribute("ref")));
    range.top = range.bottom + 1 - rows;
  };
  for (const auto& entry : links_of(archive, sheet)) {
    if (entry.second.kind == "table") archive.read_xml(entry.second.part, {open});
  }
  return totals;
}

/// A name outranks a number, since a sheet may be called 2.
std::size_t find_sheet(const std::vector<std::string>& names, const std::string& wanted,
                       const std::string& source) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (same_word(trimmed(names[i]), trimmed(wanted))) return i;
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (wanted == std::to_string(i + 1)) return i;
  }
  throw InputError(source, unknown_name("sheet", wanted, names));
}

}  // namespace

std::optional<std::string> unzip_only_file(std::string_view bytes, const std::string& source) {
  Archive archive(bytes, source);
  if (archive.has("_rels/.rels")) return std::nullopt;
  if (archive.has("content.xml")) {
    throw InputError(source, "this looks like an OpenDocument file; save it as .xlsx or CSV");
  }
  const std::vector<std::string> files = archive.files();
  if (files.size() != 1) {
    throw InputError(source, fmt::format("this zip archive holds {} files; unpack it, and name the "
                                         "one with the data",
                                         files.size()));
  }
  return archive.read(files.front());
}

DataTable parse_workbook(std::string_view bytes, const std::string& source,
                         const std::string& sheet) {
  Archive archive(bytes, source);
  const std::string part = part_of_kind(links_of(archive, ""), "officeDocument");
  if (!part.ends_with(".xml") || part.starts_with("word/") || part.starts_with("ppt/")) {
    throw InputError(source, "this Office file is no .xlsx workbook; save it as .xlsx or CSV");
  }
  const auto links = links_of(archive, part);
  Book book;
  const std::vector<Sheet> sheets = sheets_of(archive, part, links, book);
  std::vector<std::string> names;
  names.reserve(sheets.size());
  for (const Sheet& each : sheets) names.push_back(each.name);
  const std::size_t wanted = sheet.empty() ? 0 : find_sheet(names, sheet, source);
  const std::string shared = part_of_kind(links, "sharedStrings");
  if (archive.has(shared)) book.strings = read_shared_strings(archive, shared);

  std::optional<TableBuilder> first;
  for (std::size_t i = wanted; i < sheets.size(); ++i) {
    if (sheet.empty() && sheets[i].hidden) continue;
    DataTable table;
    table.source = source;
    table.origin_word = fmt::format("sheet {}, row", quoted_cell(names[i]));
    table.decimal_points = true;
    if (sheets.size() > 1) {
      const std::string note =
          fmt::format("Read the sheet {}. The workbook has {}; --sheet chooses.",
                      quoted_cell(names[i]), fmt::join(names, ", "));
      table.notes.push_back(note);
      table.advice = "\n" + note;
    }
    const std::vector<CellRange> totals = total_rows(archive, sheets[i].part);
    for (const CellRange& range : totals) {
      table.notes.push_back(fmt::format("Left out row {}, a table's Total Row.", range.bottom));
    }
    TableBuilder builder = read_sheet(archive, sheets[i].part, book, totals,
                                      {std::move(table), TableBuilder::Rows::kOfSheet});
    if (builder.substantial() || !sheet.empty()) return builder.finish();
    if (!first && !builder.empty()) first = std::move(builder);
  }
  if (first) return first->finish();
  throw InputError(source, "every sheet of the workbook is empty or hidden");
}
#else
DataTable parse_workbook(std::string_view /*bytes*/, const std::string& source,
                         const std::string& /*sheet*/) {
  throw InputError(source,
                   "this build cannot read Excel workbooks or zip archives; build again with "
                   "libzip and Expat (libzip-dev, libexpat1-dev), or save the data as CSV");
}

std::optional<std::string> unzip_only_file(std::string_view /*bytes*/,
                                           const std::string& /*source*/) {
  return std::nullopt;
}
#endif

}  // namespace bundlesim::excel
