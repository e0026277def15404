#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/json.hpp"
#include "model/layout.hpp"
#include "readers/cells.hpp"
#include "readers/table.hpp"

namespace bundlesim {

/// The most covariates in one index, and the most common regressors.
inline constexpr int kMaxMappedColumns = 32;

/// A good or a bundle, with the columns or terms of its covariates. The first is the normalised
/// one.
struct MappedIndex {
  /// A bundle's name joins those of its goods, as in beach+camping. "both" serves for two goods.
  std::string name;
  std::vector<std::string> columns;
};

/// Values of a column: numbers, ranges such as -9..-1, texts or labels.
struct ColumnCodes {
  /// "" for every column to which they can apply.
  std::string column;
  std::vector<std::string> values;
};

/// Which column of a data file plays which part. docs/data.md describes each field.
struct BUNDLESIM_API Mapping {
  std::vector<MappedIndex> goods;
  std::vector<MappedIndex> bundles;
  std::vector<std::string> common;
  /// One column for each good, or one categorical column. If empty, the goods' names.
  std::vector<std::string> choice;
  /// A value of the categorical column, and the goods that it stands for.
  std::vector<std::pair<std::string, std::string>> categories;
  std::string person;
  std::string period;
  std::vector<std::string> discrete;
  std::vector<std::string> continuous;
  /// The normalised coefficients, 1 or −1: the goods', and one for all bundles or one for each.
  std::optional<int> sign;
  std::vector<int> bundle_signs;
  std::optional<DecimalMark> decimal;
  std::string cluster{};
  std::string weight{};
  /// Values that are missing, that are data though they look like codes, and that mean chosen.
  std::vector<ColumnCodes> missing{};
  std::vector<ColumnCodes> valid{};
  std::vector<ColumnCodes> chosen{};
  /// Columns that become indicators, and that do not, whatever they hold.
  std::vector<std::string> categorical{};
  std::vector<std::string> numeric{};
  /// A categorical column, and its level that gets no indicator.
  std::vector<std::pair<std::string, std::string>> bases{};
  /// In a file with a row for each good, the column that says which. The key is "long".
  std::string long_by{};
  /// Whether a person's choices take their periods from their order in the file.
  bool repeated = false;
  /// Of a workbook, for `read_table`.
  std::string sheet{};
  /// Whether each good has a β of its own, and so may have other columns. The key is "slopes".
  bool separate_slopes = false;

  std::vector<std::string> good_names() const;
};

/// Reads a JSON file with the fields of Mapping as its keys.
BUNDLESIM_API Mapping read_mapping(const JsonNode& file);

/// Read a word of the file or of the command line. They throw InputError at `place`.
BUNDLESIM_API int parse_sign(const std::string& word, const std::string& place);
/// True for "separate", and false for "shared".
BUNDLESIM_API bool parse_slopes(const std::string& word, const std::string& place);
BUNDLESIM_API DecimalMark parse_decimal_mark(const std::string& word, const std::string& place);

/// The items of a list with commas. One inside brackets or backticks, as in min(a,b), ends none.
BUNDLESIM_API std::vector<std::string> split_list(std::string_view text);

/// Where the mapping names no goods, takes all that it leaves open from the column names that
/// `generate` writes. Then checks the mapping, and throws InputError if it cannot be used.
BUNDLESIM_API Mapping complete_mapping(Mapping mapping, const DataTable& table);

/// The set that text such as "beach+camping", "both" or "none" names, if it names one.
BUNDLESIM_API std::optional<GoodSet> parse_goods(std::string_view text,
                                                 const std::vector<std::string>& goods);

/// "none", "beach" or "beach+camping".
BUNDLESIM_API std::string goods_label(GoodSet set, const std::vector<std::string>& goods);

}  // namespace bundlesim
