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
  std::string text = decode_text(bytes, source);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of old Windows programs.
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
