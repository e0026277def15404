#include "readers/csv.hpp"

#include <map>
#include <utility>

#include "model/text.hpp"
#include "readers/builder.hpp"
#include "readers/records.hpp"

namespace bundlesim {
namespace {

using TextRecords = std::vector<TextRecord>;

TextRecords opening_records(std::string_view text, char delimiter) {
  TextRecords records;
  RecordSplitter splitter(text, delimiter);
  for (TextRecord record; records.size() < kOpeningRecords && splitter.next(record);) {
    records.push_back(record);
  }
  return records;
}

/// The delimiter under which the greatest share of records has the same number of cells, above one.
/// The comma loses a tie, since it may be a decimal mark, and spaces are the last resort.
char find_delimiter(std::string_view text) {
  constexpr std::size_t kEnoughBytes = 4 << 20;
  text = text.substr(0, kEnoughBytes);
  char best = ' ';
  double best_share = 0.5;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const TextRecords records = opening_records(text, delimiter);
    std::map<std::size_t, double> count_by_width;
    for (const TextRecord& record : records) {
      const double share = ++count_by_width[record.cells.size()] / records.size();
      if (record.cells.size() > 1 && share > best_share) {
        best = delimiter;
        best_share = share;
      }
    }
  }
  return best;
}

}  // namespace

DataTable parse_csv(std::string_view bytes, const std::string& source) {
  // UTF-16 and UTF-32 are decoded whole. Other text is decoded cell by cell, so that one stray byte
  // spoils no more than its own.
  constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
  const bool wide = bytes.find('\0') != std::string_view::npos;
  const std::string decoded = wide ? decode_text(bytes, source) : "";
  std::string_view text = wide ? decoded : bytes;
  while (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // How old Windows programs end a file.
  const char delimiter = find_delimiter(text);
  DataTable table;
  table.source = source;
  table.decimal_points = delimiter == ',';
  TableBuilder builder(std::move(table), TableBuilder::Rows::kOfText);
  RecordSplitter splitter(text, delimiter);
  for (TextRecord record; splitter.next(record);) builder.add(record);
  return builder.finish();
}

}  // namespace bundlesim
